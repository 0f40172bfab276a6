package org.fdkit.testkit.check;

import static java.util.Objects.requireNonNull;

/** Judges a trace. {@link Checkers} has those of the library's classes, and parts from which to build others. */
@FunctionalInterface
public interface Checker {
    /** Returns the verdict on the trace's current {@linkplain Trace#track track}. */
    Verdict check(Trace trace);

    /** Returns a checker that demands both, and reports the more conclusive failure. */
    default Checker and(Checker other) {
        requireNonNull(other, "other");
        return trace -> check(trace).and(other.check(trace));
    }
}
