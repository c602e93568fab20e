//! The lines of a text file, whatever its encoding and line ends.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

pub(super) struct Lines {
    reader: BufReader<Box<dyn Read + Send>>,
    /// The bytes of a line beyond these are dropped.
    most: usize,
    /// Whether the last line ended in a CR, to which an LF may still belong.
    after_return: bool,
}

impl Lines {
    /// Reads UTF-8 or UTF-16. Just enough of a line longer than `limit` is kept to show that it is.
    pub(super) fn new(mut source: Box<dyn Read + Send>, limit: usize) -> io::Result<Self> {
        let mut head = Vec::new();
        source.by_ref().take(4).read_to_end(&mut head)?;
        let refuse = |kind: &str| Err(io::Error::other(format!("it is {kind}; save it as UTF-8 text")));
        let encoding = match head[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] | [_, 0, 0, 0] | [0, 0, 0, _] => return refuse("UTF-32"),
            [b'P', b'K', 3, 4] | [0xd0, 0xcf, 0x11, 0xe0] => return refuse("a spreadsheet or an archive"),
            [0x1f, 0x8b, ..] => return refuse("compressed with gzip"),
            [_, 0, ..] => Some(UTF_16LE),
            [0, _, ..] => Some(UTF_16BE),
            _ => None,
        };
        let decoder = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(head).chain(source));
        let reader = BufReader::with_capacity(1 << 16, Box::new(decoder) as _);
        Ok(Self { reader, most: limit + 8, after_return: false })
    }

    fn read(&mut self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            match buffer.first() {
                None if bytes.is_empty() => return Ok(None),
                None => break,
                Some(b'\n') if std::mem::take(&mut self.after_return) => {
                    self.reader.consume(1);
                    continue;
                }
                Some(_) => {}
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length.min(self.most - bytes.len())]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                break;
            }
        }
        // Files that were joined have marks inside, and DOS ends a file with Ctrl-Z.
        Ok(Some(String::from_utf8_lossy(&bytes).trim_matches(['\u{feff}', '\u{1a}']).into()))
    }
}

impl Iterator for Lines {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
