package dev.pawl.internal.path;

import dev.pawl.internal.method.Move;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A kind of pass for which folds wait, so that one serves them all. Only a {@link Lockstep} runs it.
 *
 * @param <Q> what a fold asks
 * @param <R> its answer
 */
public final class SharedPass<Q, R> {
    private final Pass<Q, R> pass;
    private final NavigableMap<Integer, Q> requests = new ConcurrentSkipListMap<>();
    private final Map<Integer, R> answers = new ConcurrentHashMap<>();

    /**
     * Answers the requests of those folds, in their order.
     *
     * @param <Q> what a fold asks
     * @param <R> its answer
     */
    public interface Pass<Q, R> {
        Move run(int[] folds, List<Q> requests, Function<List<R>, Move> then);
    }

    public SharedPass(Pass<Q, R> pass) {
        this.pass = pass;
    }

    /** Has a fold wait for the next such pass. */
    public Move ask(int fold, Q request, Function<R, Move> then) {
        requests.put(fold, request);
        return new Move.Wait(() -> then.apply(Objects.requireNonNull(answers.remove(fold))));
    }

    boolean isWanted() {
        return !requests.isEmpty();
    }

    /** Answers all that wait, and goes on with their numbers. */
    Move run(Function<int[], Move> then) {
        int[] folds = requests.keySet().stream().mapToInt(Integer::intValue).toArray();
        List<Q> asked = List.copyOf(requests.values());
        requests.clear();
        return pass.run(folds, asked, found -> {
            IntStream.range(0, folds.length).forEach(k -> answers.put(folds[k], found.get(k)));
            return then.apply(folds);
        });
    }
}
