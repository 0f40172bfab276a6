package org.fdkit.testkit.registers;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.fdkit.ProcessId;
import org.fdkit.problem.Locks;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Event;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Workload;

/** Has each process take a lock a few times, and checks exclusion, rising tokens and that nobody correct starves. */
final class MutexWorkload implements Workload {
    private static final String LOCK = "lock";
    private static final int TURNS = 2;
    private static final Duration LONGEST_HOLD = ofMillis(400);

    /** A process begins or ends the turn with this token. */
    private record Turn(boolean begins, long token) {}

    private final Run run;

    MutexWorkload(Run run) {
        this.run = run;
    }

    @Override
    public void drive(SimulatedProcess<?> process, Object started) {
        request(process, (Locks) started, TURNS);
    }

    @Override
    public Verdict judge(Trace trace) {
        Event<Turn> previous = null;
        Map<ProcessId, Integer> finished = new HashMap<>();
        for (Event<Turn> event : trace.events(Turn.class)) {
            if (!event.value().begins()) {
                finished.merge(event.process(), 1, Integer::sum);
            } else if (previous != null && stillHolds(trace, previous, event.time())) {
                return Verdict.violated(
                        trace,
                        event.process(),
                        event.time(),
                        "it enters while " + previous.process() + " holds the lock");
            } else if (previous != null
                    && previous.value().token() >= event.value().token()) {
                return Verdict.violated(
                        trace,
                        event.process(),
                        event.time(),
                        "token " + event.value().token() + " follows "
                                + previous.value().token());
            }
            previous = event;
        }
        return trace.correct().stream()
                .filter(id -> finished.getOrDefault(id, 0) < TURNS)
                .findFirst()
                .map(id -> Verdict.notConverged(trace, id, trace.end(), "it still waits for the lock"))
                .orElse(Verdict.passed());
    }

    private static boolean stillHolds(Trace trace, Event<Turn> last, Duration now) {
        return last.value().begins()
                && trace.crashTime(last.process())
                        .filter(time -> time.compareTo(now) <= 0)
                        .isEmpty();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A call that fails is judged as one that never returned.
    private void request(SimulatedProcess<?> process, Locks locks, int turns) {
        if (turns == 0) {
            return;
        }
        Duration latest = run.random().nextBoolean()
                ? Duration.ZERO
                : run.scenario().stabilisation().dividedBy(2);
        run.after(
                Draws.between(run.random(), Duration.ZERO, latest),
                process,
                () -> locks.acquire(LOCK).thenAccept(hold -> {
                    process.record(new Turn(true, hold.token()));
                    run.after(Draws.between(run.random(), Duration.ZERO, LONGEST_HOLD), process, () -> {
                        process.record(new Turn(false, hold.token()));
                        hold.close();
                        request(process, locks, turns - 1);
                    });
                }));
    }
}
