package org.fdkit.testkit.mobile;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.fdkit.ProcessId;
import org.fdkit.output.RecoveryLine;
import org.fdkit.output.RecoveryLine.Phase;
import org.fdkit.problem.Checkpoints;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Span;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Scenario;
import org.fdkit.testkit.sweep.Workload;

/** Makes each {@link Chatter} write to its neighbours, and checks that lines commit whenever they can. */
final class ChatterWorkload implements Workload {
    private static final Duration LONGEST_SILENCE = ofMillis(400);

    private final Run run;

    ChatterWorkload(Run run) {
        this.run = run;
    }

    /** Replaces most of the crashed, since nothing commits without them, and sends all but one process on outings. */
    static Scenario shape(Scenario drawn, Random random) {
        Scenario scenario = drawn;
        if (random.nextInt(4) > 0) {
            for (ProcessId crashed : drawn.faulty()) {
                scenario = scenario.withFault(Fault.at(drawn.stabilisation(), "restart", crashed));
            }
        }
        return Outings.add(scenario, drawn.ids().subList(1, drawn.nodes()), random);
    }

    @Override
    public void drive(SimulatedProcess<?> process, Object started) {
        run.after(Draws.between(run.random(), ofMillis(1), LONGEST_SILENCE), process, () -> {
            ProcessId peer = Draws.pick(run.random(), run.ids());
            if (!peer.equals(process.id()) && run.simulation().isLinked(process.id(), peer)) {
                ((Checkpoints) started).submit(Chatter.writeTo(peer));
            }
            drive(process, started);
        });
    }

    @Override
    public Verdict judge(Trace trace) {
        return Checkers.eventually(trace.faulty().isEmpty() ? ChatterWorkload::progress : this::standstill)
                .check(trace);
    }

    private static Verdict progress(Trace trace) {
        List<Span<RecoveryLine>> answers = trace.answers(RecoveryLine.class);
        for (ProcessId process : trace.correct()) {
            if (trace.tail(answers).stream()
                            .filter(span -> span.process().equals(process))
                            .count()
                    < 2) {
                return Verdict.notConverged(trace, process, trace.tailStart(), "no line commits");
            }
        }
        return Checkers.inTail(trace, answers, span -> span.value().phase() == Phase.RUNNING, "run");
    }

    /** A process that crashes while away is not missed, so nothing is asked of a run in which one may have. */
    private Verdict standstill(Trace trace) {
        boolean mustHalt = run.algorithm().id().equals("rollback")
                && trace.faulty().stream()
                        .anyMatch(crashed -> trace.events(Outings.Request.class).stream()
                                .noneMatch(request -> request.process().equals(crashed)));
        return Checkers.inTail(
                trace,
                trace.answers(RecoveryLine.class),
                span -> !mustHalt || span.value().phase() != Phase.RUNNING,
                "halt while a member is down");
    }
}
