package org.fdkit.testkit.check;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.fdkit.ProcessId;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * A value that one process held over an interval. An answer replaced at once still has a span, of no length.
 *
 * @param <T> the type of the value
 */
public final class Span<T> {
    private final ProcessId process;
    private final Duration from;
    private final Duration to;
    private final T value;
    private final boolean first;

    Span(ProcessId process, Duration from, Duration to, T value, boolean first) {
        this.process = process;
        this.from = from;
        this.to = to;
        this.value = value;
        this.first = first;
    }

    /** Returns who held it. */
    public ProcessId process() {
        return process;
    }

    /** Returns when it began. */
    public Duration from() {
        return from;
    }

    /** Returns when it was replaced, the process went down, or the trace ended. */
    public Duration to() {
        return to;
    }

    /** Returns the value. */
    public T value() {
        return value;
    }

    /** Tells whether it was the first of that life of the process. */
    public boolean isFirst() {
        return first;
    }

    /** Returns how long it lasted. */
    public Duration length() {
        return to.minus(from);
    }

    /** Returns the first instant of this span at which the other held, if there is one. The other's end is left out. */
    public Optional<Duration> firstInstantWithin(Span<?> other) {
        Duration start = from.compareTo(other.from) >= 0 ? from : other.from;
        boolean inThis = start.equals(from) || start.compareTo(to) < 0;
        return inThis && start.compareTo(other.to) < 0 ? Optional.of(start) : Optional.empty();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Span<?> that
                && process.equals(that.process)
                && from.equals(that.from)
                && to.equals(that.to)
                && value.equals(that.value)
                && first == that.first;
    }

    @Override
    public int hashCode() {
        return Objects.hash(process, from, to, value, first);
    }

    @Override
    public String toString() {
        return process + " " + value + " (" + Durations.format(from) + ".." + Durations.format(to) + ")";
    }

    <R> Span<R> map(Function<? super T, ? extends R> function) {
        return new Span<>(process, from, to, function.apply(value), first);
    }

    Span<T> until(Duration end) {
        return new Span<>(process, from, end, value, first);
    }
}
