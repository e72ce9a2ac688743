//! The data that the expressions are run on.

pub const ROWS: usize = 1024;

pub struct Row {
    pub temp: f64,
    pub humidity: f64,
    pub mode: &'static str,
    /// Price, quantity, discount and shipping.
    pub order: [f64; 4],
    pub age: i64,
    pub country: &'static str,
}

pub fn rows() -> Vec<Row> {
    let mut state = 1_u64;
    let mut below = move |limit: f64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f64 / f64::from(1 << 24) * limit
    };
    let row = |_| Row {
        temp: below(40.0),
        humidity: below(100.0),
        mode: ["home", "away", "night"][below(3.0) as usize],
        order: [below(500.0), below(20.0).ceil(), below(0.5), below(30.0)],
        age: below(80.0) as i64,
        country: ["NL", "DE", "BE"][below(3.0) as usize],
    };
    (0..ROWS).map(row).collect()
}
