package org.fdkit.testkit.mobile;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import org.fdkit.ProcessId;
import org.fdkit.output.RecoveryLine;
import org.fdkit.output.RecoveryLine.Phase;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.TraceBuilder;
import org.junit.jupiter.api.Test;

/** What checkpointing must get done. Process a runs throughout, and commits a line in the tail. */
class ChatterWorkloadTest {
    private static final ProcessId A = ProcessId.of("a");
    private static final ProcessId B = ProcessId.of("b");
    private static final ProcessId C = ProcessId.of("c");

    @Test
    void withAllUpEachMustSeeLinesCommitAndRun() {
        assertThat(reason("two-paca", pair(), new RecoveryLine(0, 4, Phase.RUNNING)))
                .isEmpty();
        assertThat(reason("two-paca", pair(), new RecoveryLine(1, 0, Phase.RUNNING)))
                .isEqualTo("no line commits");
        assertThat(reason("two-paca", pair(), new RecoveryLine(0, 4, Phase.AWAY)))
                .contains("eventually run");
    }

    @Test
    void twoPacaMustRunOnWithoutAMemberUnlessOneRestarted() {
        RecoveryLine halted = new RecoveryLine(1, 0, Phase.HALTED);
        assertThat(reason("two-paca", bereft(), new RecoveryLine(0, 0, Phase.RUNNING)))
                .isEmpty();
        assertThat(reason("two-paca", bereft(), halted)).contains("eventually run");
        assertThat(reason("two-paca", bereft().start(C).crash(C), halted)).isEmpty();
    }

    @Test
    void survivorsThatAllLeftMayStayAwayButNotHalt() {
        assertThat(reason("two-paca", bothLeft(), new RecoveryLine(0, 0, Phase.AWAY)))
                .isEmpty();
        assertThat(reason("two-paca", bothLeft(), new RecoveryLine(1, 0, Phase.HALTED)))
                .contains("not halt");
    }

    @Test
    void rollbackMustHaltWithoutAMemberUnlessThatOneLeft() {
        RecoveryLine running = new RecoveryLine(0, 0, Phase.RUNNING);
        assertThat(reason("rollback", bereft(), running)).contains("halt while a member is down");
        assertThat(reason(
                        "rollback",
                        pair().start(C).event(C, new Outings.Request(true)).crash(C),
                        running))
                .isEmpty();
    }

    private static TraceBuilder pair() {
        RecoveryLine first = new RecoveryLine(0, 0, Phase.RUNNING);
        return Trace.builder().start(A, B).output(A, first).output(B, first);
    }

    private static TraceBuilder bereft() {
        return pair().start(C).crash(C);
    }

    private static TraceBuilder bothLeft() {
        return bereft().event(A, new Outings.Request(true)).event(B, new Outings.Request(true));
    }

    private static String reason(String algorithmId, TraceBuilder run, RecoveryLine lastOfB) {
        run.at(ofSeconds(8))
                .event(A, new RecoveryLines.Delivered(0, 0))
                .output(A, new RecoveryLine(0, 4, Phase.RUNNING))
                .output(B, lastOfB);
        return ChatterWorkload.check(run.at(ofSeconds(10)).build(), algorithmId).reason();
    }
}
