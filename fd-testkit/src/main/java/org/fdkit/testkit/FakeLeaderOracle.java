package org.fdkit.testkit;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedSet;
import java.util.Set;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.spi.Published;
import org.jspecify.annotations.Nullable;

/** A leader oracle that a test drives by hand. Listeners run on the thread that makes the change. Thread-safe. */
public final class FakeLeaderOracle extends Published.Leaders {
    /** Makes one that has no answer yet and promises nothing. */
    public FakeLeaderOracle() {
        this(null);
    }

    /** Makes one that has no answer yet and claims this guarantee, or none if it is null. */
    public FakeLeaderOracle(@Nullable Guarantee guarantee) {
        super(new ManualOutput<>(Set.of()), guarantee);
    }

    /** Names these leaders. */
    public void elect(ProcessId... leaders) {
        set(ImmutableSet.copyOf(leaders));
    }

    /** Names these leaders. */
    public void set(Set<ProcessId> leaders) {
        output().publish(ImmutableSortedSet.copyOf(leaders));
    }
}
