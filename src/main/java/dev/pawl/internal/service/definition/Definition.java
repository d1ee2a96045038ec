package dev.pawl.internal.service.definition;

import dev.pawl.internal.kafka.Start;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * All that a user says of a model.
 *
 * @param source the topic that it follows, if any
 * @param keep how many of its newest versions are kept
 * @param like the model file that it was made from, if any
 */
public record Definition(StreamDefinition goal, @Nullable Topic source, int keep, Waiting late, @Nullable Origin like) {
    public Definition with(StreamDefinition other) {
        return new Definition(other, source, keep, late, like);
    }

    /**
     * How long a row waits for its label.
     *
     * @param defaultLabel what it is learnt with then; null where it is dropped
     */
    public record Waiting(Duration labelWait, @Nullable String defaultLabel) {
        static final Waiting USUAL = new Waiting(Duration.ofDays(1), null);
    }

    /** A model file, and the SHA-256 of its packed form, which is all that a definition shows of it. */
    public record Origin(FittedModel model, String digest) {}

    /**
     * A Kafka topic.
     *
     * @param cluster its name in the server's configuration
     * @param columns the names for CSV records that have no header; empty to take them from the topic
     */
    public record Topic(String cluster, String name, Format format, List<String> columns, Start start) {
        private static final List<String> FIELDS = List.of("kafka", "topic", "format", "columns", "start");

        static Topic of(Fields fields) {
            Definitions.refuseUnknown(fields, FIELDS);
            Topic topic = new Topic(
                    fields.text("kafka"),
                    fields.text("topic"),
                    fields.has("format") ? fields.choice("format", Format.class) : Format.JSON,
                    fields.has("columns") ? fields.texts("columns") : List.of(),
                    fields.has("start") ? Start.of(fields.text("start")) : Start.EARLIEST);
            if (!topic.name.matches("(?!\\.\\.?$)[A-Za-z0-9._-]{1,249}")) {
                throw new InputFault("\"topic\" must be up to 249 letters, digits, dots, dashes and underscores");
            }
            if (!topic.columns.isEmpty() && topic.format != Format.CSV) {
                throw new InputFault("\"columns\" names the cells of CSV records; leave it out");
            }
            return topic;
        }

        Json json() {
            Json json = new Json().put("kafka", cluster).put("topic", name).put("format", format);
            if (!start.equals(Start.EARLIEST)) {
                json.put("start", start.toString());
            }
            return columns.isEmpty() ? json : json.put("columns", columns);
        }
    }

    /** How a topic's records are written. */
    public enum Format {
        JSON,
        CSV,
        LIBSVM;

        public Body.Type type() {
            return Body.Type.valueOf(name());
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
