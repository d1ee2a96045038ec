package dev.pawl.internal.cli;

import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A generated table that needs every kind of term: a date, a curve, a pair, levels, words, and a column of noise. */
public final class Rentals {
    /** The flags that name its terms. */
    public static final String TERMS = "--date when --curve heat --words note --pair heat:shop,when.hour:when.weekday";

    static final String HEADER = "when,heat,shop,note,noise,y\n";

    /** The variance of the noise in a margin. */
    static final double NOISE = 0.04;

    private static final List<String> SHOPS = List.of("north", "south", "east");
    private static final List<String> WORDS = List.of("good", "bad", "the", "a", "bike", "day", "ride", "red", "old");

    private Rentals() {}

    /** Rows whose target is a function of their margin. One in twenty lacks its heat. */
    public static String table(int rows, long seed, DoubleFunction<Object> target) {
        Random random = new Random(seed);
        return IntStream.range(0, rows)
                .mapToObj(row -> row(random, target))
                .collect(Collectors.joining("", HEADER, ""));
    }

    private static String row(Random random, DoubleFunction<Object> target) {
        LocalDateTime when = LocalDateTime.of(2023, 1, 1, 0, 0).plusHours(random.nextInt(24 * 500));
        boolean missing = random.nextInt(20) == 0;
        double heat = Math.round(random.nextDouble() * 4000) / 100.0;
        int shop = random.nextInt(3);
        String note = random.ints(4, 0, WORDS.size()).mapToObj(WORDS::get).collect(Collectors.joining(" "));
        double margin = (missing ? 1 : Math.sin(heat / 6) + (shop - 1) * (heat - 20) / 20)
                + Math.cos(when.getHour() * Math.PI / 12) / 2
                + (note.contains("good") ? 0.6 : 0)
                + Math.sqrt(NOISE) * random.nextGaussian();
        return String.join(
                        ",",
                        when.format(DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm")),
                        missing ? "" : Double.toString(heat),
                        SHOPS.get(shop),
                        note,
                        Integer.toString(random.nextInt(100)),
                        target.apply(margin).toString())
                + "\n";
    }

    /** A target that suits a loss. */
    public static DoubleFunction<Object> target(String loss) {
        return switch (loss) {
            case "logistic" -> margin -> margin > 0.3 ? "yes" : "no";
            case "multinomial" -> margin -> margin > 0.8 ? "high" : margin > -0.2 ? "middle" : "low";
            case "poisson", "tweedie" -> margin -> Math.round(Math.exp(margin));
            case "gamma" -> Math::exp;
            default -> margin -> margin;
        };
    }
}
