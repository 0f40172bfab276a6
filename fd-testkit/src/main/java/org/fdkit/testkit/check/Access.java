package org.fdkit.testkit.check;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.util.Optional;

/**
 * A read or a write of one register, or of one item in a transaction.
 *
 * @param item its name
 * @param isWrite whether it is a write
 * @param value what was written or read, which needs a meaningful {@code equals}; empty for the initial value
 */
public record Access(String item, boolean isWrite, Optional<?> value) {
    /** Refuses nulls, and a write of nothing. */
    public Access {
        requireNonNull(item, "item");
        checkArgument(requireNonNull(value, "value").isPresent() || !isWrite, "a write of %s needs a value", item);
    }

    /** Returns a write. */
    public static Access write(String item, Object value) {
        return new Access(item, true, Optional.of(value));
    }

    /** Returns a read that gave this value. */
    public static Access read(String item, Object value) {
        return new Access(item, false, Optional.of(value));
    }

    /** Returns a read that found the item never written. */
    public static Access readInitial(String item) {
        return new Access(item, false, Optional.empty());
    }

    @Override
    public String toString() {
        return (isWrite ? "write " : "read ") + item + "="
                + value.map(String::valueOf).orElse("(initial)");
    }
}
