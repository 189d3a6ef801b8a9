// percent-encoding on blocks of whole lines, with a set that keeps line ends.
use percent_encoding::{percent_decode, percent_encode, AsciiSet, NON_ALPHANUMERIC};
use std::fs::File;
use std::io::{stdin, BufRead, Read, Result, Write};
use std::os::unix::io::FromRawFd;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'\n');

fn main() -> Result<()> {
    let decoding = std::env::args().nth(1).as_deref() == Some("decode");
    let mut input = stdin().lock();
    // Not `stdout()`, which searches all that it is given for line ends.
    let mut output = unsafe { File::from_raw_fd(1) };
    let (mut block, mut coded) = (Vec::new(), Vec::new());
    while input.by_ref().take(128 * 1024).read_to_end(&mut block)? > 0 {
        input.read_until(b'\n', &mut block)?;
        if decoding {
            coded.extend(percent_decode(&block));
        } else {
            percent_encode(&block, ESCAPED).for_each(|part| coded.extend_from_slice(part.as_bytes()));
        }
        output.write_all(&coded)?;
        block.clear();
        coded.clear();
    }
    Ok(())
}
