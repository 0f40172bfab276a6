package org.fdkit.testkit.registers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.fdkit.ProcessId;
import org.fdkit.spi.Registers;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Access;
import org.fdkit.testkit.check.History;
import org.fdkit.testkit.check.HistoryChecker;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Workload;

/** Has each life of each process read and write two registers amid the faults, and checks for linearizability. */
final class RegisterWorkload implements Workload {
    private static final int CALLS_PER_LIFE = 20;

    /** More than fits in a datagram. */
    private static final int LARGE_VALUE = 1_500;

    private final Run run;
    private final History<Access> history = new History<>();
    private final Map<ProcessId, Integer> unanswered = new TreeMap<>();
    private final Duration thinkTime;
    private int writes;

    RegisterWorkload(Run run) {
        this.run = run;
        thinkTime = run.scenario().stabilisation().dividedBy(Draws.pick(run.random(), List.of(10, 100, 1000)));
    }

    @Override
    public void drive(SimulatedProcess<?> process, Object started) {
        unanswered.put(process.id(), 0);
        next(process, (Registers) started, CALLS_PER_LIFE);
    }

    @Override
    public Verdict judge(Trace trace) {
        HistoryChecker.Finding<Access> finding = HistoryChecker.registers().check(history);
        if (finding.conclusion() == HistoryChecker.Conclusion.VIOLATED) {
            return Verdict.failed(Verdict.Kind.VIOLATED, trace, "linearizability is " + finding);
        }
        if (finding.conclusion() == HistoryChecker.Conclusion.UNKNOWN) {
            return Verdict.assumptionNotMet(trace, "linearizability is " + finding);
        }
        return trace.correct().stream()
                .filter(id -> unanswered.getOrDefault(id, 0) > 0)
                .findFirst()
                .map(id -> Verdict.notConverged(trace, id, trace.end(), "an operation has not returned"))
                .orElse(Verdict.passed());
    }

    private void next(SimulatedProcess<?> process, Registers registers, int left) {
        if (left == 0) {
            return;
        }
        unanswered.merge(process.id(), 1, Integer::sum);
        run.after(Draws.between(run.random(), Duration.ZERO, thinkTime), process, () -> {
            String name = run.random().nextInt(5) == 0 ? "y" : "x";
            if (run.random().nextInt(10) == 0) {
                // Two writes of one process overlap.
                unanswered.merge(process.id(), 1, Integer::sum);
                call(process, registers, name, true, () -> {});
            }
            call(process, registers, name, run.random().nextInt(3) == 0, () -> next(process, registers, left - 1));
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A call that fails is judged as one that never returned.
    private void call(SimulatedProcess<?> process, Registers registers, String name, boolean isWrite, Runnable then) {
        History.Call<Access> call = history.begin(process.id());
        CompletableFuture<Access> result;
        if (isWrite) {
            String value = process.id() + "/" + ++writes;
            call.pending(Access.write(name, value));
            String padding = " ".repeat(run.random().nextInt(30) == 0 ? LARGE_VALUE : 0);
            result = registers
                    .write(name, (value + padding).getBytes(UTF_8))
                    .thenApply(done -> Access.write(name, value));
        } else {
            result = registers
                    .read(name)
                    .thenApply(found -> new Access(name, false, found.map(bytes -> new String(bytes, UTF_8).strip())));
        }
        result.thenAccept(access -> {
            call.end(access);
            process.record(access);
            unanswered.merge(process.id(), -1, Integer::sum);
            then.run();
        });
    }
}
