import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.*;
import java.net.URLDecoder;
import java.net.URLEncoder;

/** URLEncoder and URLDecoder, a line at a time between large buffers. */
public class Peer {
  public static void main(String[] args) throws IOException {
    boolean decoding = args[0].equals("decode");
    var input = new BufferedReader(new InputStreamReader(new FileInputStream(FileDescriptor.in), UTF_8), 1 << 17);
    try (var output = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 17)) {
      for (String line; (line = input.readLine()) != null; ) {
        output.write((decoding ? URLDecoder.decode(line, UTF_8) : URLEncoder.encode(line, UTF_8)).getBytes(UTF_8));
        output.write('\n');
      }
    }
  }
}
