package dev.pawl.internal.report;

import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.store.Resources;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;

/**
 * One self-contained HTML page. The user's text reaches it escaped, or as JSON that scripts put into text nodes, and
 * its content security policy lets only its own script run and nothing load.
 */
public final class Page {

    private final String title;
    private final StringBuilder body = new StringBuilder();
    private final List<Json> charts = new ArrayList<>();

    /** An empty page. */
    public Page(String title) {
        this.title = title;
    }

    /** Adds a table. */
    public Page table(Table table) {
        body.append("<section>").append(table.title().isEmpty() ? "" : element("h2", table.title()));
        body.append(table.head().isEmpty() ? "<table class=\"facts\">" : "<table class=\"figures\">")
                .append(row("th", table.head()));
        table.rows().forEach(row -> body.append(row("td", row)));
        body.append("</table></section>\n");
        return this;
    }

    /** Adds a list of notices, if there are any. */
    public Page notices(List<String> notices) {
        if (!notices.isEmpty()) {
            body.append("<section><h2>Notices</h2><ul>");
            notices.forEach(notice -> body.append(element("li", notice)));
            body.append("</ul></section>\n");
        }
        return this;
    }

    /** Adds charts side by side; {@code charts.js} says what describes one. */
    public Page charts(Json... specs) {
        body.append("<div class=\"charts\">");
        for (Json spec : specs) {
            body.append("<section data-chart=\"").append(charts.size()).append("\"></section>");
            charts.add(spec);
        }
        body.append("</div>\n");
        return this;
    }

    /** Adds the pictures of a model's terms, if it has any. */
    public Page terms(FittedModel model) {
        List<Json> pictures = TermCharts.of(model);
        if (!pictures.isEmpty()) {
            body.append(
                    "<p class=\"hint\">A row's margin is a constant plus one effect from each picture, the most important first."
                            + " An effect is told from its average. Grey bars show where the rows are. A heat map has only what its two"
                            + " columns do together, and is blank where there is no row.</p>");
            charts(pictures.toArray(Json[]::new));
        }
        return this;
    }

    /** The report. */
    public String html() {
        String data = new Json().put("charts", charts).toString().replace("<", "\\u003c");
        return document(
                title, body + "<script type=\"application/json\" id=\"data\">" + data + "</script>", "report.js", "");
    }

    /** A page with that body, the script of the charts, one script more, and further rules for its policy. */
    public static String document(String title, String body, String script, String policy) {
        String code = Resources.text("/dev/pawl/web/charts.js") + Resources.text("/dev/pawl/web/" + script);
        String hash = Base64.getEncoder().encodeToString(Input.sha256().digest(code.getBytes(StandardCharsets.UTF_8)));
        return "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                + "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-"
                + hash + "'" + policy + "\">\n"
                + element("title", title) + "<link rel=\"icon\" href=\"data:,\">\n<style>"
                + Resources.text("/dev/pawl/web/page.css")
                + "</style></head>\n<body><main>"
                + element("h1", title) + "\n" + body + "\n"
                + element("footer", "Pawl " + Resources.version())
                + "</main>\n<script>" + code + "</script></body></html>\n";
    }

    private static String row(String tag, List<String> cells) {
        return cells.isEmpty()
                ? ""
                : cells.stream().map(cell -> element(tag, cell)).collect(Collectors.joining("", "<tr>", "</tr>\n"));
    }

    private static String element(String tag, String text) {
        return "<" + tag + ">"
                + text.replace("&", "&amp;")
                        .replace("<", "&lt;")
                        .replace(">", "&gt;")
                        .replace("\"", "&quot;") + "</" + tag + ">";
    }
}
