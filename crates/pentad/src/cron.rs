//! eve's `matchCron` operator.

use crate::{
    engine::Engine,
    error::{Error, Result},
};
use alloc::string::String;
use pentad_stdlib::cron::{Cron, LocalTime};

impl Engine {
    /// Declares eve's operator `matchCron`, which tests a local time such as `2026-03-01T06:30:00` against a cron
    /// pattern. The host supplies the time, by custom as the variable `currentTime`.
    ///
    /// ```
    /// use pentad::{Engine, Language};
    ///
    /// let mut engine = Engine::new();
    /// engine.match_cron().computed("currentTime", || "2026-03-01T06:30:00").function("water", || println!("watering"));
    /// engine.eval::<()>(Language::Eve, r#"if ($currentTime matchCron "30 6 * * *") { water() }"#)?;
    /// # Ok::<(), pentad::Error>(())
    /// ```
    pub fn match_cron(&mut self) -> &mut Self {
        self.operator("matchCron", |time: String, pattern: String| -> Result<bool> {
            Ok(Cron::parse(&pattern).map_err(Error)?.matches(LocalTime::parse(&time).map_err(Error)?))
        })
    }
}
