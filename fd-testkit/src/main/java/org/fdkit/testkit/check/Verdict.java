package org.fdkit.testkit.check;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import org.fdkit.ProcessId;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Text;
import org.jspecify.annotations.Nullable;

/** What a {@link Checker} made of a trace. A failure names the process, the time and the seed. Immutable. */
public final class Verdict {
    /** The findings, from the best to the most conclusive failure. */
    public enum Kind {
        /** The run kept the guarantee. */
        PASSED,
        /** Something that must hold eventually did not hold throughout the tail. A longer run might pass. */
        NOT_CONVERGED,
        /** The run left the conditions of the guarantee, and so says nothing about it. */
        ASSUMPTION_NOT_MET,
        /** Something that must never happen did. */
        VIOLATED
    }

    private static final Verdict PASSED = new Verdict(Kind.PASSED, "", null, Duration.ZERO, 0);

    private final Kind kind;
    private final String reason;
    private final @Nullable ProcessId process;
    private final Duration time;
    private final long seed;

    private Verdict(Kind kind, String reason, @Nullable ProcessId process, Duration time, long seed) {
        this.kind = requireNonNull(kind, "kind");
        this.reason = requireNonNull(reason, "reason");
        this.process = process;
        this.time = requireNonNull(time, "time");
        this.seed = seed;
    }

    /** Returns the verdict that nothing is wrong. */
    public static Verdict passed() {
        return PASSED;
    }

    /** Returns the verdict that this process, at this time, did what must never happen. */
    public static Verdict violated(Trace trace, ProcessId process, Duration time, String reason) {
        return new Verdict(Kind.VIOLATED, reason, requireNonNull(process, "process"), time, trace.seed());
    }

    /** Returns the verdict that this answer must never be given. */
    public static Verdict violated(Trace trace, Span<?> answer, String reason) {
        return violated(trace, answer.process(), answer.from(), reason);
    }

    /** Returns the verdict that this process, at this time, had not got to where it eventually must. */
    public static Verdict notConverged(Trace trace, ProcessId process, Duration time, String reason) {
        return new Verdict(Kind.NOT_CONVERGED, reason, requireNonNull(process, "process"), time, trace.seed());
    }

    /** Returns the verdict that this answer must not be given in the tail. */
    public static Verdict notConverged(Trace trace, Span<?> answer, String reason) {
        return notConverged(trace, answer.process(), answer.from(), reason);
    }

    /** Returns the verdict that the run was not one in which the guarantee applies. */
    public static Verdict assumptionNotMet(Trace trace, String reason) {
        return failed(Kind.ASSUMPTION_NOT_MET, trace, reason);
    }

    /** Returns a failure of the run as a whole, which no one process is to blame for. */
    public static Verdict failed(Kind kind, Trace trace, String reason) {
        checkArgument(kind != Kind.PASSED, "a pass is not a failure");
        return new Verdict(kind, reason, null, trace.end(), trace.seed());
    }

    /** Returns the finding. */
    public Kind kind() {
        return kind;
    }

    /** Tells whether the run kept the guarantee. */
    public boolean isPassed() {
        return kind == Kind.PASSED;
    }

    /** Returns what went wrong; empty for a pass. */
    public String reason() {
        return reason;
    }

    /** Returns the process at which it showed, if there is one. */
    public Optional<ProcessId> process() {
        return Optional.ofNullable(process);
    }

    /** Returns when it showed, if it showed at a process. */
    public Optional<Duration> time() {
        return process == null ? Optional.empty() : Optional.of(time);
    }

    /** Returns the more conclusive of two verdicts, and this one if they are of a kind. */
    public Verdict and(Verdict other) {
        return other.kind.compareTo(kind) > 0 ? other : this;
    }

    /** Throws an {@link AssertionError} unless this is a pass. */
    public void orThrow() {
        if (!isPassed()) {
            throw new AssertionError(toString());
        }
    }

    @Override
    public String toString() {
        if (isPassed()) {
            return "passed";
        }
        String where = process == null ? "" : "process " + process + " at " + Durations.format(time) + ", ";
        return Text.words(kind) + ": " + reason + " (" + where + "seed " + seed + ")";
    }
}
