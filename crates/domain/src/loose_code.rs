//! Codes as shoppers mistype them: `spring 25` for `SPRING-25`.

use crate::Code;

impl Code {
    /// Without spaces, dashes, underscores and invisible characters, unless that leaves nothing.
    pub fn loose(&self) -> Option<Self> {
        let kept: String = self.as_str().chars().filter(|c| !is_left_out(*c)).collect();
        (!kept.is_empty()).then(|| Self::from_stored(&kept))
    }
}

fn is_left_out(c: char) -> bool {
    c == '_' || c.is_whitespace() || c.is_control() || is_dash(c) || is_invisible(c)
}

/// Unicode's dashes that NFKC leaves, and what keyboards give for one: a Japanese one gives `ー`.
fn is_dash(c: char) -> bool {
    matches!(
        c,
        '-' | '\u{2d7}' | '\u{58a}' | '\u{5be}' | '\u{1400}' | '\u{1806}' | '\u{2010}'
            ..='\u{2015}'
                | '\u{2043}'
                | '\u{2053}'
                | '\u{2212}'
                | '\u{2e17}'
                | '\u{2e1a}'
                | '\u{2e3a}'
                | '\u{2e3b}'
                | '\u{2e40}'
                | '\u{2e5d}'
                | '\u{301c}'
                | '\u{3030}'
                | '\u{30a0}'
                | '\u{30fc}'
                | '\u{10ead}'
    )
}

/// Unicode's default-ignorable code points, and the blank of Braille.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}'
        | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{206f}' | '\u{2800}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
        | '\u{ffa0}' | '\u{fff0}'..='\u{fff8}' | '\u{1bca0}'..='\u{1bca3}'
        | '\u{1d173}'..='\u{1d17a}' | '\u{e0000}'..='\u{e0fff}'
    )
}
