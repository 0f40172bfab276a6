package org.fdkit.testkit;

import java.util.Set;
import org.fdkit.Cause;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.SuspicionChange;
import org.fdkit.spi.Published;
import org.fdkit.spi.Suspicions;
import org.jspecify.annotations.Nullable;

/** A failure detector that a test drives by hand. Listeners run on the thread that makes the change. Thread-safe. */
public final class FakeFailureDetector extends Published.Detector {
    /** Makes one that suspects nobody and promises nothing. */
    public FakeFailureDetector() {
        this(null);
    }

    /** Makes one that suspects nobody and claims this guarantee, or none if it is null. */
    public FakeFailureDetector(@Nullable Guarantee guarantee) {
        super(new ManualOutput<>(Suspicions.none()), guarantee);
    }

    /** Suspects these processes of having timed out. */
    public void suspect(ProcessId... processes) {
        for (ProcessId process : processes) {
            suspect(process, Cause.TIMED_OUT);
        }
    }

    /** Suspects a process for this cause. */
    public synchronized void suspect(ProcessId process, Cause cause) {
        output().publish(output().get().with(SuspicionChange.suspect(process, cause)));
    }

    /** Stops suspecting these processes. */
    public synchronized void trust(ProcessId... processes) {
        for (ProcessId process : processes) {
            output().publish(output().get().without(process));
        }
    }

    /** Suspects exactly these processes, in one change. */
    public synchronized void set(Set<ProcessId> suspects) {
        output().publish(Suspicions.derived(suspects));
    }
}
