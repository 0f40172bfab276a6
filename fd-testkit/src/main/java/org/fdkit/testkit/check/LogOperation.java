package org.fdkit.testkit.check;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.OptionalInt;

/** An operation on a log, with its result. */
public sealed interface LogOperation {
    /**
     * Adds a value at the end.
     *
     * @param value the value
     * @param index where it went, from zero; empty if the caller was not told
     */
    record Append(Object value, OptionalInt index) implements LogOperation {
        /** Refuses nulls. */
        public Append {
            requireNonNull(value, "value");
            requireNonNull(index, "index");
        }
    }

    /**
     * Reads the whole log.
     *
     * @param values what it held
     */
    record Read(List<?> values) implements LogOperation {
        /** Copies the values. */
        public Read {
            values = List.copyOf(values);
        }
    }
}
