package dev.pawl.testing;

import java.util.SplittableRandom;

/** A made-up log, in which a shop lies in one town and users are drawn by a steep law. */
public final class ClickLog {
    private ClickLog() {}

    /** That many rows as CSV: user, shop, town, a price with a few missing cells, and last the click. */
    public static String csv(int rows, int users) {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder text = new StringBuilder("user,shop,town,price,click\n");
        for (int row = 0; row < rows; row++) {
            int user = (int) Math.pow(users, random.nextDouble());
            int shop = (int) Math.pow(200, random.nextDouble());
            double price = Math.rint(100 * random.nextExponential()) / 100;
            double margin = Math.sin(user) + Math.cos(3 * shop) / 2 + shop % 7 / 7.0 - price / 2 - 1;
            text.append(String.join(
                    ",",
                    "u" + user,
                    "s" + shop,
                    "t" + shop % 7,
                    row % 97 == 5 ? "" : Double.toString(price),
                    random.nextDouble() * (1 + Math.exp(-margin)) < 1 ? "1\n" : "0\n"));
        }
        return text.toString();
    }
}
