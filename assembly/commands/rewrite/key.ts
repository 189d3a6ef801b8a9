// The key by which a URL is looked up in a map and held against prefixes. What does not count is spelled in one way, and a
// slash always ends it. So a prefix that matches ends at a boundary.
//
//   HTTP://me@Bücher.example:80/a?b      http://xn--bcher-kva.example/a/
//                                        ^    ^                      ^       where each `KeyForm` starts
import { Byte, Cell } from '../../contract';
import { IN_ASCII } from '../../items/contract';
import { putConverted } from '../../simd/callbacks';
import { reserve } from '../../simd/room';
import { byteAt, copy, put, putLowered, putText } from '../../simd/scan';
import { PLAIN_IN_PATHS, putCanonical } from '../../urls/canonical';
import { NO_SCHEME, portEnd, url } from '../../urls/split';
import { KeyForm } from '../contract';

/** For each form, where it starts in the key that was last written; 0 if the URL lacks that part. */
const STARTS = memory.data(3 * 4, 4);

export function keyStart(form: i32): usize {
  return load<usize>(STARTS + 4 * form);
}

function putHost(target: usize, cell: Cell, hostMapper: i32): usize {
  const mapped: usize = url.isPlainHost ? 0 : putConverted(target, hostMapper + IN_ASCII, url.host, url.hostEnd, cell);
  reserve(target, url.hostEnd - url.host);
  return copy(mapped ? mapped : putLowered(target, url.host, url.hostEnd), url.hostEnd, portEnd(NO_SCHEME));
}

/** For the URL that was last split, which has a host, or a path that starts with a slash. Returns the key's end. */
export function putKey(target: usize, cell: Cell, hostMapper: i32): usize {
  const hasHost = url.hostEnd > url.host;
  const hasScheme = url.schemeEnd > url.start;
  store<usize>(STARTS + 4 * KeyForm.FROM_SCHEME, hasScheme ? target : 0);
  reserve(target, url.schemeEnd - url.start + 1);
  if (hasScheme) target = putLowered(target, url.start, url.schemeEnd + 1);
  store<usize>(STARTS + 4 * KeyForm.FROM_HOST, hasHost ? target : 0);
  if (hasHost) target = putHost(putText(target, '//'), cell, hostMapper);
  // What starts with a host may as well be a relative path, so only a key that names that host moves it.
  store<usize>(STARTS + 4 * KeyForm.FROM_PATH, url.authority == url.start ? 0 : target);
  let end = url.front;
  while (end > url.path && byteAt(end - 1) == Byte.SLASH) end--;
  // A backslash may have ended the host.
  if (end > url.path) target = putCanonical(put(target, Byte.SLASH), url.path + 1, end, PLAIN_IN_PATHS);
  return put(target, Byte.SLASH);
}
