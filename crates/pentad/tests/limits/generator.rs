//! Writes random programs in each language.
//!
//! Most of them run to their end, and loop over variables whose types keep changing, so that the fast loop has to choose
//! its ops again and again. Each grammar is a table: a capital letter after `§` stands for one of that letter's rules.

use pentad::Language;

/// A letter and its rules, with `¦` between them. The first rule of each must lead to an end.
type Grammar = &'static [(char, &'static str)];

const SHARED: Grammar = &[
    ('V', "p¦q¦r¦u¦x¦y"),
    ('T', "t¦s"),
    ('D', "3¦1¦2¦7¦16¦31¦1000003"),
    ('K', "§D¦§D¦0¦-1¦-7¦0.5¦-0.0¦2.0¦255¦2147483647¦-2147483648¦4294967296¦9007199254740993¦9223372036854775807"),
    ('Q', "\"ab\"¦\"\"¦\"7\"¦\"f\"¦\"é\"¦\"fourteen bytes\"¦\"more than fourteen bytes\""),
    ('C', "<¦<=¦>¦>=¦==¦!="),
    ('A', "+¦+¦-¦*"),
];

const EVE: Grammar = &[
    ('P', "§S §S §S §S §S §S §S §S"),
    ('S', "go(§N, §W)¦if (§B) §S¦if (§B) {\n§S §S } else §S¦if (§B) { §S } else if (§B) { §S }"),
    ('B', "§N §C §N¦$s §C §Q¦§W == §W¦§W != §W¦!(§B)¦§B && §B¦§B || §B¦(§B || §B) && §B¦true"),
    ('N', "§K¦$x¦$y¦$n¦$on¦$sensor"),
    ('W', "§N¦§Q¦$nil¦$list¦$map"),
];

/// In sel and pyi a wrong type ends the run, so `N` is a number, `I` an integer, `X` text and only `W` anything.
const PYTHON: Grammar = &[
    (
        'N',
        "§V¦§V¦§K¦§I¦§V §A §V¦§V §A §K¦§N §A §N¦(§N) §A (§N)¦§V * §V + §V¦-§V¦(§B)¦(§N) / §D¦(§N) // §D¦§V % §D¦\
        float(§I)¦sensor¦same(§N)¦map['k']¦list[1]¦(§I) ** 2",
    ),
    ('I', "i¦§D¦i §A §D¦(§I) % §D¦(§I) // -§D¦n - §I¦(§I) * 4294967296¦int(§B)¦(§X).find('b')"),
    ('X', "§T¦§Q¦§X + §X¦str(§N)¦(§X)[i:]¦(§X + 'z')[0]¦(§X).upper()¦'%5.1f' % (§N)¦'{:>4}'.format(§I)¦§Q * §D"),
    ('W', "§N¦§X¦list¦map¦nil¦map.inner.k¦(§X).split()¦§N¦§X¦§N¦§N¦§N¦(§W) §A (§W)"),
];

const SEL: Grammar = &[
    ('P', "'{} {} {} {}'.format(§W, §N, §B, §B ? §N : §X)"),
    ('B', "§V §C §N¦§X §C §X¦(§W) == (§W)¦(!(§W))¦(§B && §B)¦(§B || §B)¦bool(§W || §W)"),
    ('V', "x¦y¦n¦on"),
    ('T', "s"),
];

const PYI: Grammar = &[
    (
        'P',
        "var p = (§K)\nvar q = (§K)\nvar r = 1\nvar u = 0.25\nvar t = §Q\nvar j = 0\n\
        for i = 0 ... 12 {\n§S\n§S\n§S\n§S\nlabel next\n}\nsub work\n§L\n§L\nreturn",
    ),
    ('S', "§L¦§L¦§L¦gosub work¦if (§B) next¦if (§B) {\n§S\n}else{\n§S\n}¦for j = 0 ... (i%4) : §D {\n§L\n§L\n}"),
    (
        'L',
        "§V = (§N)¦§V = (§N)¦§V = ((§N) % 1000)¦§V = ([§K, §K, §V, True][i%4])¦t = ((§X)[:20])¦print (§N)¦print f'{p} {q!r:>3}'¦\
        §V = (min(§N, §V))¦§V = (max(§V, §N))¦§V = (abs(§V))¦§V = (math.floor(§V))¦§V = (§I §O §D)¦§V = (len(§X))¦\
        print (repr(§W))¦print (list.append(§W) is None)¦valve (§I)",
    ),
    ('O', "&¦|¦^¦<<¦>>"),
    ('B', "§V §C §V¦§V §C §K¦i % §D == 0¦§X §C §X¦§N §C §N §C §N¦(not §W)¦(§B and §B)¦(§B or §B)¦(§N in list)"),
];

/// fscript takes any value anywhere.
const FSCRIPT: Grammar = &[
    (
        'P',
        "set(p, §K) set(q, §K) set(r, 1) set(u, 0.25) set(i, 0)\nwhile(i < 12, set(i, i + 1),\n§S,\n§S,\n§S,\n§S)\n§E",
    ),
    (
        'S',
        "set(§V, §E)¦set(§V, §E)¦set(§V, §V §A §K)¦print(§E, §V)¦if(§B, §S, §S)¦set(§V, if(i % 3, §K, §E))¦\
        unset(§V)¦set(\"p\" + \"\", §E)¦seq(set(a, 0), while(a < 3, set(a, a + 1), set(§V, §E)))",
    ),
    (
        'E',
        "§V¦§V¦§K¦i¦§Q¦$§V¦§V §A §V¦§V §A §K¦§K §A §V¦§E §A §E¦§V * §V + §V¦(§E) / (§E)¦§V % §D¦(§B)¦-§V¦~§V¦(§V §O §D)¦\
        (§E §O §E)¦§F(§E)¦§F(§V)¦min(§E, §V)¦max(§V, §E)¦clamp(§V, §K, §E)¦substr(§Q, i, §D)¦sensor¦same(§E)¦\
        (§B ? §E : §E)¦expr(set(§V, §E), §V)",
    ),
    ('F', "int¦u8¦i16¦u32¦f32¦float¦number¦abs¦floor¦round¦sqrt¦len¦str"),
    ('O', "&¦|¦&&¦||"),
    ('B', "§V §C §V¦§V §C §K¦(§E) §C (§E)¦i % §D == 0¦§V¦!§V¦(§B) && (§B)¦(§B) || (§B)"),
];

const FSCRIPT2: Grammar = &[
    (
        'P',
        "function f(p, i) { var q = §E; §L; if (§B) { return §E }; §L; return p §A q }\n\
        function down(d, p) { if (d > 0) { return down(d - 1, §E) } return p }\n\
        §Mp = §K; §Mq = §K; §Mr = 1; §Mu = 0.25; §Mo = object_create(); §Ml = array_create(1, 2.5, §Q)\n\
        §H {\n§S;\n§S;\n§S;\n§S\n};\nprint(p, q, r, u, json_save_to_string(o), array_join(l, ' '))",
    ),
    ('M', "¦var "),
    ('H', "repeat (i, 0, 12, 1)¦for (var i = 0; i < 12; i = i + 1)¦for (i = 9; i >= 0; i = i - 0.75)"),
    (
        'S',
        "§L¦§L¦§L¦§V = f(§E, i)¦§V = §V §A down(3, §V)¦if (§B) { §S } else if (§B) { §S } else { §S }¦\
        if (§B) { continue }¦repeat (j, 0, i % 4, 1) { §L; if (§B) { break } }¦for_in (§V, array_dup(l, 0, 4)) { §L }",
    ),
    (
        'L',
        "§V = §E¦§V = §E¦§V = §V §A §K¦§V = if(i % 3, §K, §E)¦print(§E, §V)¦o.§V = §E¦§V = o.§V¦unset(o.§V)¦map.inner.k = §E¦\
        array_push(l, §E)¦array_set(l, i % 4, §E)¦§V = array_get(l, §V + 1)¦§V = l.size¦eval('x = x + 1')¦unset(§V)¦\
        §V = (§V << §D)¦§V = (§E ^ §V)¦§V = (§V >> i)¦§V = u64(§V)¦§V = i64(§E)",
    ),
];

const TEMPLATE: Grammar = &[
    ('P', "§S§S§S§S§S§S§S§S"),
    (
        'S',
        "text\n¦{{ §W }}¦a{{§W}}\r\n¦\n{% if §B %}\n§S§S\n{% endif %}\n¦\n{% if §B %}\n§S\n{% elif §B %}\n§S\n{% else %}\n§S\n{% endif %}\n",
    ),
    ('B', "on¦x §C §K¦y §C n¦s == §Q¦s != \"{{ §W }}\"¦version §C v5.9¦sensor §C x"),
    ('W', "x¦y¦n¦s¦on¦version¦sensor"),
];

/// A seeded SplitMix64 generator.
pub struct Generator(pub u64);

impl Generator {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) as usize % bound
    }

    pub fn program(&mut self, language: Language) -> String {
        let grammars: &[Grammar] = match language {
            Language::Eve => &[EVE, SHARED],
            Language::Sel => {
                &[SEL, &[('I', "x¦§D¦x §A §D¦n - §I¦(§I) % §D¦int(§B)"), ('X', "s¦§Q¦§X + §X¦str(§N)")], PYTHON, SHARED]
            }
            Language::Pyi => &[PYI, PYTHON, SHARED],
            Language::Fscript => &[FSCRIPT, SHARED],
            Language::Fscript2 => &[FSCRIPT2, FSCRIPT, SHARED],
            _ => &[TEMPLATE, SHARED],
        };
        self.expand(grammars, 'P', 0)
    }

    /// The first grammar that has the letter decides.
    fn expand(&mut self, grammars: &[Grammar], letter: char, depth: usize) -> String {
        let (_, rules) = grammars.iter().copied().flatten().find(|(known, _)| *known == letter).unwrap();
        let rules: Vec<_> = rules.split('¦').collect();
        let must_end = depth > 4 && rules.iter().any(|rule| rule.matches('§').count() > 1);
        let mut parts = rules[if must_end { 0 } else { self.below(rules.len()) }].split('§');
        let start = parts.next().unwrap().to_owned();
        parts.fold(start, |text, part| text + &self.expand(grammars, part.as_bytes()[0].into(), depth + 1) + &part[1..])
    }
}
