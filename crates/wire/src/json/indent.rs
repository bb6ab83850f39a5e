//! Lays JSON out for people, keeping the order of its members.

/// Two spaces a level. The JSON must have no spaces of its own between its values.
pub fn indent(compact: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(2 * compact.len());
    let (mut depth, mut in_text, mut is_escaped) = (0, false, false);
    let new_line = |out: &mut Vec<u8>, depth: usize| {
        out.push(b'\n');
        out.resize(out.len() + 2 * depth, b' ');
    };
    for (at, &byte) in compact.iter().enumerate() {
        if !in_text && matches!(byte, b'}' | b']') && !matches!(out.last(), Some(b'{' | b'[')) {
            depth -= 1;
            new_line(&mut out, depth);
        }
        out.push(byte);
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => in_text = !in_text,
            _ if in_text => {}
            b':' => out.push(b' '),
            b',' => new_line(&mut out, depth),
            b'{' | b'[' if !matches!(compact.get(at + 1), Some(b'}' | b']')) => {
                depth += 1;
                new_line(&mut out, depth);
            }
            _ => {}
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_lays_out_as_serde_json_does() {
        let value = serde_json::json!([{"a": [], "b": {}, "c\\": ["\"{,:[", 1, {"é": "]"}]}, []]);
        let laid_out = String::from_utf8(indent(value.to_string().as_bytes())).unwrap();
        assert_eq!(laid_out, format!("{value:#}"));
    }
}
