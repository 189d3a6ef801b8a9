import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.util.HashMap;

/**
 * Prints Java's release. Then, for each line "CHARSET CODE_POINT ESCAPES": how Java encodes the character ("-" if it
 * cannot), and whether it reads the escapes as that.
 */
class JavaEncoder {
  public static void main(String[] arguments) {
    var encoders = new HashMap<String, CharsetEncoder>();
    StringBuilder out = new StringBuilder(Runtime.version().feature() + "\n");
    new BufferedReader(new InputStreamReader(System.in)).lines().forEach(line -> {
      String[] words = line.split(" ");
      CharsetEncoder encoder = encoders.computeIfAbsent(words[0], name -> Charset.forName(name).newEncoder());
      Charset charset = encoder.charset();
      String text = Character.toString(Integer.parseInt(words[1]));
      boolean readsBack = URLDecoder.decode(words[2], charset).equals(text);
      out.append(encoder.canEncode(text) ? URLEncoder.encode(text, charset) : "-");
      out.append(' ').append(readsBack).append('\n');
    });
    System.out.print(out);
  }
}
