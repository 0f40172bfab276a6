package org.fdkit.testkit.check;

import java.time.Duration;
import java.util.Objects;
import org.fdkit.ProcessId;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened at a process, such as a proposal or a decision.
 *
 * @param <T> the type of what happened
 */
public final class Event<T> {
    private final ProcessId process;
    private final Duration time;
    private final int order;
    private final T value;

    Event(ProcessId process, Duration time, int order, T value) {
        this.process = process;
        this.time = time;
        this.order = order;
        this.value = value;
    }

    /** Returns where it happened. */
    public ProcessId process() {
        return process;
    }

    /** Returns when it happened. */
    public Duration time() {
        return time;
    }

    /** Returns its place among the trace's events, which also orders those of one instant. */
    public int order() {
        return order;
    }

    /** Returns what happened. */
    public T value() {
        return value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Event<?> that
                && process.equals(that.process)
                && time.equals(that.time)
                && order == that.order
                && value.equals(that.value);
    }

    @Override
    public int hashCode() {
        return Objects.hash(process, time, order, value);
    }

    @Override
    public String toString() {
        return Durations.format(time) + " " + process + " " + value;
    }
}
