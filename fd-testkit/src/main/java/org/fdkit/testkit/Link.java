package org.fdkit.testkit;

import static com.google.common.base.Preconditions.checkArgument;
import static java.time.Duration.ofMillis;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Consumer;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/** What a one-way link does to datagrams. Immutable. */
public final class Link {
    private final Delay delay;
    private double loss;
    private double burstStart;
    private double burstLength = 1;
    private double duplication;
    private double lateness;
    private long longestHoldNanos;
    private int maxBadRun = Integer.MAX_VALUE;

    private Link(Delay delay) {
        this.delay = requireNonNull(delay, "delay");
    }

    /** Returns a link that loses nothing and takes 0.2 to 1 ms, which is the default. */
    public static Link lan() {
        return delayed(Duration.ofNanos(200_000), ofMillis(1));
    }

    /** Returns a link that loses nothing and always takes this long. */
    public static Link delayed(Duration delay) {
        return new Link(Delay.fixed(delay));
    }

    /** Returns a link that loses nothing, with delays spread evenly between the bounds. */
    public static Link delayed(Duration min, Duration max) {
        return new Link(Delay.uniform(min, max));
    }

    /** Returns a link that loses nothing, with delays from this distribution. */
    public static Link delayed(Delay delay) {
        return new Link(delay);
    }

    /** Returns this link losing each datagram independently with this probability. */
    public Link withLoss(double probability) {
        return changed(copy -> copy.loss = checked("loss", probability));
    }

    /** Returns this link with bursts of total loss: each datagram may start one, of this many datagrams on average. */
    public Link withLossBursts(double startProbability, double meanLength) {
        checkArgument(meanLength >= 1, "the mean length of a burst (%s) must be at least 1", meanLength);
        return changed(copy -> {
            copy.burstStart = checked("the start of a burst", startProbability);
            copy.burstLength = meanLength;
        });
    }

    /** Returns this link delivering a datagram twice with this probability, each copy with its own delay. */
    public Link withDuplication(double probability) {
        return changed(copy -> copy.duplication = checked("duplication", probability));
    }

    /** Returns this link holding a datagram back with this probability, so that later ones overtake it. */
    public Link withReordering(double probability, Duration holdUpTo) {
        checkArgument(!holdUpTo.isNegative(), "the time to hold a datagram back (%s) must not be negative", holdUpTo);
        return changed(copy -> {
            copy.lateness = checked("reordering", probability);
            copy.longestHoldNanos = Durations.nanos(holdUpTo);
        });
    }

    /** Returns this link losing or holding back at most this many datagrams in a row, as an ADD channel does. */
    public Link withAtMostInARow(int lostOrHeldBack) {
        checkArgument(lostOrHeldBack >= 0, "the run of bad datagrams (%s) must not be negative", lostOrHeldBack);
        return changed(copy -> copy.maxBadRun = lostOrHeldBack);
    }

    /** Returns the distribution of delays. */
    public Delay delay() {
        return delay;
    }

    /** Returns the probability that a datagram is lost, outside bursts. */
    public double loss() {
        return loss;
    }

    /** Returns the probability that a datagram starts a burst of loss. */
    public double lossBursts() {
        return burstStart;
    }

    /** Returns the mean number of datagrams in a burst of loss. */
    public double lossBurstLength() {
        return burstLength;
    }

    /** Returns the probability that a datagram is delivered twice. */
    public double duplication() {
        return duplication;
    }

    /** Returns the probability that a datagram is held back. */
    public double reordering() {
        return lateness;
    }

    /** Returns the longest that a datagram is held back. */
    public Duration reorderingHold() {
        return Duration.ofNanos(longestHoldNanos);
    }

    /** Returns how many datagrams in a row may be lost or held back, if there is a limit. */
    public OptionalInt atMostInARow() {
        return maxBadRun == Integer.MAX_VALUE ? OptionalInt.empty() : OptionalInt.of(maxBadRun);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Link that && settings().equals(that.settings());
    }

    @Override
    public int hashCode() {
        return settings().hashCode();
    }

    @Override
    public String toString() {
        return delay
                + (loss > 0 ? " loss=" + loss : "")
                + (burstStart > 0 ? " bursts=" + burstStart + "/" + burstLength : "")
                + (duplication > 0 ? " duplication=" + duplication : "")
                + (lateness > 0 ? " late=" + lateness + "/" + Durations.format(reorderingHold()) : "")
                + (atMostInARow().isPresent() ? " in-a-row=" + maxBadRun : "");
    }

    /** What one link remembers between datagrams. */
    static final class State {
        private boolean inBurst;
        private int badRun;
    }

    boolean needsState() {
        return burstStart > 0 || maxBadRun != Integer.MAX_VALUE;
    }

    /** Returns how long the next datagram takes, or -1 if it is lost. */
    long drawFate(Random random, @Nullable State state) {
        boolean lost = happens(loss, random);
        boolean late = happens(lateness, random);
        if (state != null) {
            state.inBurst = state.inBurst ? !happens(1 / burstLength, random) : happens(burstStart, random);
            lost |= state.inBurst;
            if ((lost || late) && state.badRun < maxBadRun) {
                state.badRun++;
            } else {
                state.badRun = 0;
                return drawDelay(random);
            }
        }
        return lost ? -1 : drawDelay(random) + (late ? (long) (random.nextDouble() * longestHoldNanos) : 0);
    }

    long drawDelay(Random random) {
        return Math.max(0, Math.min(Durations.MAX_NANOS, delay.drawNanos(random)));
    }

    boolean drawDuplicate(Random random) {
        return happens(duplication, random);
    }

    private static boolean happens(double probability, Random random) {
        return probability > 0 && random.nextDouble() < probability;
    }

    private static double checked(String what, double probability) {
        checkArgument(
                probability >= 0 && probability <= 1, "the probability of %s (%s) must be in 0..1", what, probability);
        return probability;
    }

    private List<Object> settings() {
        return List.of(delay, loss, burstStart, burstLength, duplication, lateness, longestHoldNanos, maxBadRun);
    }

    private Link changed(Consumer<Link> change) {
        Link copy = new Link(delay);
        copy.loss = loss;
        copy.burstStart = burstStart;
        copy.burstLength = burstLength;
        copy.duplication = duplication;
        copy.lateness = lateness;
        copy.longestHoldNanos = longestHoldNanos;
        copy.maxBadRun = maxBadRun;
        change.accept(copy);
        return copy;
    }
}
