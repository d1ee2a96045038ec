package dev.pawl.internal.input.parquet;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.pawl.internal.input.cells.Texts;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What pandas leaves in a footer: which columns are its index, and which its categories. */
record PandasRemark(Set<String> indexes, Set<String> categories) {
    /** From its JSON. A text that is none says nothing. */
    static PandasRemark of(String json) {
        PandasRemark remark = new PandasRemark(new HashSet<>(), new HashSet<>());
        if (json.isEmpty()) {
            return remark;
        }
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            Map<String, String> column = new HashMap<>();
            for (JsonToken token; (token = parser.nextToken()) != null; ) {
                String[] path =
                        parser.getParsingContext().pathAsPointer().toString().split("/", -1);
                if (token == JsonToken.VALUE_STRING && path.length == 3 && path[1].equals("index_columns")) {
                    remark.indexes.add(Texts.clean(parser.getText()));
                } else if (token == JsonToken.VALUE_STRING && path.length == 4 && path[1].equals("columns")) {
                    column.put(path[3], parser.getText());
                } else if (token == JsonToken.END_OBJECT && path.length == 3) {
                    if ("categorical".equals(column.get("pandas_type"))) {
                        remark.categories.add(
                                Texts.clean(column.getOrDefault("field_name", column.getOrDefault("name", ""))));
                    }
                    column.clear();
                }
            }
            return remark;
        } catch (IOException e) {
            return new PandasRemark(Set.of(), Set.of());
        }
    }
}
