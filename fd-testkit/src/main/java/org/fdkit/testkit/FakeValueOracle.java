package org.fdkit.testkit;

import static java.util.Objects.requireNonNull;

import org.fdkit.Guarantee;
import org.fdkit.spi.Published;

/**
 * An oracle of any other class that a test drives by hand. Listeners run on the thread that makes the change.
 * Thread-safe.
 *
 * @param <T> the output, an immutable value
 */
public final class FakeValueOracle<T> extends Published.Value<T> {
    /** Makes one that promises nothing. */
    public FakeValueOracle(T initial) {
        super(new ManualOutput<>(initial), null);
    }

    /** Makes one that claims this guarantee. */
    public FakeValueOracle(T initial, Guarantee guarantee) {
        super(new ManualOutput<>(initial), requireNonNull(guarantee, "guarantee"));
    }

    /** Sets the answer. */
    public void set(T value) {
        output().publish(value);
    }
}
