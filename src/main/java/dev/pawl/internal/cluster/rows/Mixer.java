package dev.pawl.internal.cluster.rows;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/**
 * Deals rows among the nodes where the pieces have left them uneven or unlike, as a few files that are partitioned by
 * label do. Stochastic steps on such shares would pull against each other. The rows go by way of the coordinator.
 */
final class Mixer {

    /** In deviations, how far a node's mean of a column may be from that of all rows, beyond chance. */
    private static final double APART = 0.15;

    private Mixer() {}

    /** Mixes the rows if that is needed, and gives the bytes that travelled; −1 where it was not. */
    static long mix(List<Holder> nodes, boolean labelled) {
        if (nodes.size() == 1) {
            return -1;
        }
        List<Moments> shares = Holder.all(nodes, node -> new Errand.Measure());
        Moments all = shares.stream().reduce(Moments::plus).orElseThrow();
        int takers = Rows.hands(all.rows(), nodes.size());
        if (takers == nodes.size() && shares.stream().allMatch(share -> isLike(share, all, takers, labelled))) {
            return -1;
        }
        long bytes = 0;
        for (boolean more = true; more; ) {
            List<CompletableFuture<Boolean>> underWay = new ArrayList<>();
            more = false;
            for (List<Map<Integer, Lot.Parcel>> gifts :
                    Holder.all(nodes, node -> new Errand.Give(takers, nodes.indexOf(node)))) {
                more |= !gifts.isEmpty();
                for (Map<Integer, Lot.Parcel> gift : gifts) {
                    gift.forEach(
                            (taker, parcel) -> underWay.add(nodes.get(taker).send(new Errand.Adopt(parcel))));
                    bytes += gift.values().stream()
                            .mapToLong(parcel -> parcel.block().length)
                            .sum();
                }
            }
            Holder.join(underWay);
        }
        return bytes;
    }

    static boolean isLike(Moments share, Moments all, int nodes, boolean labelled) {
        double size = (double) share.rows() * nodes / (double) all.rows();
        double reach = APART + 5 / Math.sqrt((double) share.rows());
        // A rare label moves no mean far, but its rows hold most of the curvature.
        double variety = labelled ? share.variance(all.width()) / all.variance(all.width()) : 1;
        return size > 0.67
                && size < 1.5
                && variety > 0.67
                && variety < 1.5
                && share.weight() > 0
                && IntStream.rangeClosed(0, all.width())
                        .allMatch(j -> all.isFarFromShift(j)
                                || Math.abs(share.mean(j) - all.mean(j)) <= reach * Math.sqrt(all.variance(j)));
    }
}
