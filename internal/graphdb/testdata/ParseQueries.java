import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URLDecoder;
import java.net.URLEncoder;
import org.eclipse.rdf4j.query.algebra.BindingSetAssignment;
import org.eclipse.rdf4j.query.algebra.helpers.AbstractQueryModelVisitor;
import org.eclipse.rdf4j.query.parser.sparql.SPARQLParser;

/**
 * Puts each line, a URL-encoded query, through RDF4J's parser. It answers with a
 * line in the encoding of a form: an "error", or a "value" for each term in VALUES.
 */
public class ParseQueries {
  public static void main(String[] arguments) throws IOException {
    var input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      System.out.println(verdict(URLDecoder.decode(line, UTF_8)));
    }
  }

  static String verdict(String query) {
    var values = new StringBuilder();
    try {
      new SPARQLParser().parseQuery(query, null).getTupleExpr().visit(new AbstractQueryModelVisitor<RuntimeException>() {
        @Override
        public void meet(BindingSetAssignment table) {
          for (var row : table.getBindingSets()) {
            row.forEach(cell -> values.append(field("value", cell.getValue().stringValue())));
          }
        }
      });
    } catch (RuntimeException | Error refusal) { // its lexer throws an Error
      return field("error", refusal.toString());
    }
    return values.toString();
  }

  static String field(String name, String value) {
    return name + "=" + URLEncoder.encode(value, UTF_8) + "&";
  }
}
