package org.fdkit.testkit.check;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.fdkit.ProcessId;

/**
 * The calls that clients made on a shared object, for a {@link HistoryChecker}. It needs no clock: one call precedes
 * another if it was ended before the other was begun. Thread-safe.
 *
 * <pre>{@code
 * var write = history.begin(A).pending(Access.write("x", "1"));
 * register.write("1").thenRun(() -> write.end(Access.write("x", "1")));
 * var read = history.begin(B);
 * register.read().thenAccept(value -> read.end(Access.read("x", value)));
 * }</pre>
 *
 * @param <O> an operation together with its result
 */
public final class History<O> {
    /**
     * A call that took effect, or may have.
     *
     * @param <O> the type of the operation
     */
    public static final class Entry<O> {
        private final ProcessId process;
        private final O operation;
        private final long begin;
        private final long end;

        private Entry(ProcessId process, O operation, long begin, long end) {
            this.process = process;
            this.operation = requireNonNull(operation, "operation");
            this.begin = begin;
            this.end = end;
        }

        /** Returns who made it. */
        public ProcessId process() {
            return process;
        }

        /** Returns what it did. */
        public O operation() {
            return operation;
        }

        /** Returns the place of its beginning among all beginnings and ends. */
        public long begin() {
            return begin;
        }

        /** Returns the place of its end, or {@link Long#MAX_VALUE} if it was never answered. */
        public long end() {
            return end;
        }

        /** Tells whether the call was cut off, so that it may have taken effect at any later time or never. */
        public boolean isPending() {
            return end == Long.MAX_VALUE;
        }

        @Override
        public String toString() {
            return process + " " + operation + " (" + begin + ".." + (isPending() ? "pending" : end) + ")";
        }
    }

    /**
     * One call. Until it is pending or ended it has no effect, like an unanswered read or a live transaction.
     *
     * @param <O> the type of the operation
     */
    public static final class Call<O> {
        private final History<O> history;
        private final ProcessId process;
        private final long begin;

        private Call(History<O> history, ProcessId process, long begin) {
            this.history = history;
            this.process = process;
            this.begin = begin;
        }

        /** Notes that it may take effect from now on. After a crash or a timeout, leave it so: it is never aborted. */
        public Call<O> pending(O operation) {
            synchronized (history) {
                checkOpen();
                history.entries.put(begin, new Entry<>(process, operation, begin, Long.MAX_VALUE));
            }
            return this;
        }

        /** Notes that it has returned, or committed, with this result. */
        public void end(O operation) {
            synchronized (history) {
                checkOpen();
                history.entries.put(begin, new Entry<>(process, operation, begin, history.clock++));
            }
        }

        /** Notes that it is known to have had no effect. */
        public void abort() {
            synchronized (history) {
                checkOpen();
                history.entries.remove(begin);
            }
        }

        private void checkOpen() {
            Entry<O> entry = history.entries.get(begin);
            checkState(entry == null || entry.isPending(), "the call %s has ended already", entry);
        }
    }

    private final Map<Long, Entry<O>> entries = new TreeMap<>();
    private long clock;

    /** Starts with no calls. */
    public History() {}

    /** Notes that a call begins now. Do this before making it. */
    public synchronized Call<O> begin(ProcessId process) {
        return new Call<>(this, requireNonNull(process, "process"), clock++);
    }

    /** Returns the calls that are pending or have ended, in the order in which they began. */
    public synchronized List<Entry<O>> entries() {
        return List.copyOf(entries.values());
    }
}
