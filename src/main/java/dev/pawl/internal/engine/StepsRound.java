package dev.pawl.internal.engine;

import dev.pawl.internal.method.Iterate;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.SharedIterate;
import dev.pawl.internal.shard.Task;
import org.jspecify.annotations.Nullable;

/**
 * An asynchronous epoch: a worker that returns a block gets the next at once, whatever the others and θ are doing.
 *
 * <p>A lone worker's run must be repeatable, so there θ always takes effect exactly one block after it was asked for.
 * The decrease actor has that whole block to answer in.
 */
final class StepsRound implements Round {
    private final ChildActors crew;
    private final Move.Steps move;
    private final Iterate iterate;
    private DecreaseActor.@Nullable ThetaComputed early;
    private boolean loneWorkerIdle;

    StepsRound(ChildActors crew, Move.Steps move) {
        this.crew = crew;
        this.move = move;
        this.iterate = move.iterate();
    }

    @Override
    public void begin() {
        for (int worker = 0; worker < crew.size(); worker++) {
            giveBlock(worker);
        }
    }

    @Override
    public void worked(int worker, Object result) {
        iterate.merge(worker, result);
        if (crew.size() > 1) {
            goOn(worker);
        } else {
            loneWorkerIdle = true;
            goOnAlone();
        }
    }

    /** Takes θ, unless it belongs to an epoch that is over. */
    void thetaComputed(DecreaseActor.ThetaComputed reply) {
        if (!reply.iterate().equals(iterate)) {
            return;
        }
        if (crew.size() > 1) {
            iterate.applyTheta(reply.query(), reply.theta());
        } else {
            early = reply;
            goOnAlone();
        }
    }

    private void goOnAlone() {
        if (loneWorkerIdle && early != null) {
            iterate.applyTheta(early.query(), early.theta());
            early = null;
        }
        if (loneWorkerIdle && !iterate.awaitsTheta()) {
            loneWorkerIdle = false;
            goOn(0);
        }
    }

    private void goOn(int worker) {
        SharedIterate.ThetaQuery query = iterate.dueTheta();
        giveBlock(worker);
        if (query != null) {
            crew.askTheta(iterate, query);
        }
    }

    @Override
    public void retry(int worker) {
        iterate.revoke(worker);
        giveBlock(worker);
    }

    private void giveBlock(int worker) {
        Task<?> block = iterate.nextBlock(worker);
        if (block != null) {
            crew.assign(worker, block);
        }
    }

    @Override
    public @Nullable Move next() {
        return iterate.isDone() && !loneWorkerIdle ? move.then().get() : null;
    }
}
