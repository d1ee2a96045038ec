package dev.pawl.internal.input.table;

import java.util.function.Consumer;

/** The columns whose cells are wanted as they are written, and who wants them. */
final class Copies {
    int[] columns = new int[0];
    Consumer<String> cells = cell -> {};
}
