package dev.pawl.internal.path;

import dev.pawl.internal.method.Move;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Runs the solves of several folds side by side. The workers share the folds, and take each as far as it gets without
 * the others. Once all have finished or wait, a pass serves those that wait for it, and they go on.
 */
public final class Lockstep {
    private final List<SharedPass<?, ?>> passes;
    private final List<Supplier<Move>> next;
    private final Supplier<Move> then;

    private Lockstep(List<SharedPass<?, ?>> passes, List<Supplier<Move>> next, Supplier<Move> then) {
        this.passes = passes;
        this.next = next;
        this.then = then;
    }

    /**
     * Runs the solves of the first folds to their ends.
     *
     * @param passes those that they may wait for. A later one runs only when no earlier one is wanted, and so serves
     *     more folds.
     */
    public static Move run(int folds, IntFunction<Move> solve, List<SharedPass<?, ?>> passes, Supplier<Move> then) {
        List<Supplier<Move>> next = new ArrayList<>();
        IntStream.range(0, folds).forEach(fold -> next.add(() -> solve.apply(fold)));
        return new Lockstep(passes, next, then)
                .advance(IntStream.range(0, folds).toArray());
    }

    private Move advance(int[] folds) {
        return Move.share(
                folds.length,
                k -> {
                    if (next.get(folds[k]).get().afterJobs() instanceof Move.Wait wait) {
                        next.set(folds[k], wait.then());
                    }
                },
                () -> passes.stream()
                        .filter(SharedPass::isWanted)
                        .findFirst()
                        .map(pass -> pass.run(this::advance))
                        .orElseGet(then));
    }
}
