package org.fdkit.testkit;

import com.google.common.collect.ImmutableSet;
import java.util.Set;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.Quorum;
import org.fdkit.spi.Published;
import org.jspecify.annotations.Nullable;

/** A quorum oracle that a test drives by hand. Listeners run on the thread that makes the change. Thread-safe. */
public final class FakeQuorumOracle extends Published.Quorums {
    /** Makes one that has no answer yet and promises nothing. */
    public FakeQuorumOracle() {
        this(null);
    }

    /** Makes one that has no answer yet and claims this guarantee, or none if it is null. */
    public FakeQuorumOracle(@Nullable Guarantee guarantee) {
        super(new ManualOutput<>(new Quorum(Set.of(), false)), guarantee);
    }

    /** Names a quorum that is answering. */
    public void set(ProcessId... members) {
        set(ImmutableSet.copyOf(members));
    }

    /** Names a quorum that is answering, unless it is empty. */
    public synchronized void set(Set<ProcessId> members) {
        output().publish(new Quorum(members, !members.isEmpty()));
    }

    /** Says whether the current quorum is answering. */
    public synchronized void setAvailable(boolean available) {
        output().publish(new Quorum(quorum(), available));
    }
}
