package dev.pawl.api;

import dev.pawl.api.ReadOptions.Missing;
import java.nio.charset.Charset;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The values behind {@link ReadOptions} and its builder, with their defaults. Each is immutable. */
final class ReadFields implements Cloneable {
    @Nullable
    String target;

    @Nullable
    String weight;

    @Nullable
    String offset;

    @Nullable
    String exposure;

    @Nullable
    String group;

    @Nullable
    String fold;

    @Nullable
    String time;

    List<String> ignore = List.of();
    List<String> text = List.of();
    List<String> verbatim = List.of();
    List<String> number = List.of();
    Missing missing = Missing.MEAN;
    List<String> na = List.of();
    List<String> notNa = List.of();

    @Nullable
    Character separator;

    @Nullable
    Character decimal;

    @Nullable
    Charset encoding;

    @Nullable
    Boolean header;

    @Nullable
    String sheet;

    List<String> curve = List.of();
    List<String> increasing = List.of();
    List<String> decreasing = List.of();
    List<String> date = List.of();
    List<String> words = List.of();
    List<String> pair = List.of();
    DateOrder dateOrder = DateOrder.AUTO;

    @Nullable
    Model like;

    TermChoice terms = TermChoice.GIVEN;
    OptionalInt maxPairs = OptionalInt.empty();

    ReadFields copy() {
        try {
            return (ReadFields) clone();
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException(e);
        }
    }
}
