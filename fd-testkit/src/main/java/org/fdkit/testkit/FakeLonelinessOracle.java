package org.fdkit.testkit;

import static java.util.Objects.requireNonNull;

import org.fdkit.Guarantee;
import org.fdkit.spi.Published;

/** A loneliness oracle that a test drives by hand. Listeners run on the thread that makes the change. Thread-safe. */
public final class FakeLonelinessOracle extends Published.Loneliness {
    /** Makes one that is not alone and promises nothing. */
    public FakeLonelinessOracle() {
        super(new ManualOutput<>(false), null);
    }

    /** Makes one that is not alone and claims this guarantee. */
    public FakeLonelinessOracle(Guarantee guarantee) {
        super(new ManualOutput<>(false), requireNonNull(guarantee, "guarantee"));
    }

    /** Sets the answer. */
    public void set(boolean alone) {
        output().publish(alone);
    }
}
