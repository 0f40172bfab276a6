package org.fdkit.testkit;

import org.fdkit.Guarantee;
import org.fdkit.spi.Published;
import org.jspecify.annotations.Nullable;

/** A loneliness oracle that a test drives by hand. Listeners run on the thread that makes the change. Thread-safe. */
public final class FakeLonelinessOracle extends Published.Loneliness {
    /** Makes one that is not alone and promises nothing. */
    public FakeLonelinessOracle() {
        this(null);
    }

    /** Makes one that is not alone and claims this guarantee, or none if it is null. */
    public FakeLonelinessOracle(@Nullable Guarantee guarantee) {
        super(new ManualOutput<>(false), guarantee);
    }

    /** Sets the answer. */
    public void set(boolean alone) {
        output().publish(alone);
    }
}
