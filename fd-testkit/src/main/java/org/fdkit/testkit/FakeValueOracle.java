package org.fdkit.testkit;

import org.fdkit.Guarantee;
import org.fdkit.spi.Published;
import org.jspecify.annotations.Nullable;

/**
 * An oracle of any other class that a test drives by hand. Listeners run on the thread that makes the change.
 * Thread-safe.
 *
 * @param <T> the output, an immutable value
 */
public final class FakeValueOracle<T> extends Published.Value<T> {
    /** Makes one that promises nothing. */
    public FakeValueOracle(T initial) {
        this(initial, null);
    }

    /** Makes one that claims this guarantee, or none if it is null. */
    public FakeValueOracle(T initial, @Nullable Guarantee guarantee) {
        super(new ManualOutput<>(initial), guarantee);
    }

    /** Sets the answer. */
    public void set(T value) {
        output().publish(value);
    }
}
