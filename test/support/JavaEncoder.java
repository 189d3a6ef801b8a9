import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.util.Scanner;

/** For each line "CODE_POINT ESCAPES": how Java encodes the character ("-" if it cannot), and whether it reads the escapes as that. */
class JavaEncoder {
  public static void main(String[] arguments) {
    Charset charset = Charset.forName(arguments[0]);
    var encoder = charset.newEncoder();
    StringBuilder out = new StringBuilder();
    for (Scanner in = new Scanner(System.in); in.hasNext(); ) {
      String text = Character.toString(Integer.parseInt(in.next()));
      boolean readsBack = URLDecoder.decode(in.next(), charset).equals(text);
      out.append(encoder.canEncode(text) ? URLEncoder.encode(text, charset) : "-").append(' ').append(readsBack).append('\n');
    }
    System.out.print(out);
  }
}
