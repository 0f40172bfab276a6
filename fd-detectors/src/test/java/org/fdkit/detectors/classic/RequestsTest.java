package org.fdkit.detectors.classic;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;
import static org.fdkit.detectors.Groups.group;
import static org.fdkit.detectors.classic.Runs.PERIOD;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.fdkit.FailureDetector;
import org.fdkit.detectors.ClassicDetectors;
import org.fdkit.detectors.RequestOptions;
import org.fdkit.problem.RequestMonitor;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestsTest {
    private static final Duration TIMEOUT = ofSeconds(1);
    private static final RequestOptions OPTIONS =
            RequestOptions.defaults().withPeriod(PERIOD).withTimeout(TIMEOUT);

    private final List<Long> suspected = new ArrayList<>();
    private Simulation<RequestMonitor> sim;

    private void start(boolean heartbeats) {
        sim = group(2).start(node -> heartbeats
                ? ClassicDetectors.longRequestMonitor(node, OPTIONS)
                : ClassicDetectors.requestMonitor(node, TIMEOUT));
    }

    private RequestMonitor.Handle expect(long request) {
        return sim.get(A).expect(B, request, () -> suspected.add(request));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void crashInTheMiddleOfARequestIsReportedOnceAndOnlyForOpenRequests(boolean heartbeats) {
        start(heartbeats);
        expect(1);
        RequestMonitor.Handle answered = expect(2);
        sim.get(B).serve(A, 1);
        sim.runFor(ofMillis(500));
        answered.close();
        sim.crash(B);
        sim.runFor(ofMillis(1002));
        assertThat(suspected).containsExactly(1L);
        sim.runFor(ofSeconds(10));
        assertThat(suspected).containsExactly(1L);
        assertThat(sim.get(A)).isNotInstanceOf(FailureDetector.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void onlyHeartbeatsExcuseLongWork(boolean heartbeats) {
        start(heartbeats);
        expect(1);
        sim.get(B).serve(A, 1);
        sim.runFor(TIMEOUT.multipliedBy(5));
        assertThat(suspected).hasSize(heartbeats ? 0 : 1);
    }

    @Test
    void heartbeatsVouchForOneRequestAndEndWithIt() {
        start(true);
        expect(1);
        expect(2);
        RequestMonitor.Handle work = sim.get(B).serve(A, 2);
        sim.runFor(ofSeconds(3));
        assertThat(suspected).containsExactly(1L);
        work.close();
        sim.runFor(ofSeconds(2));
        assertThat(suspected).containsExactly(1L, 2L);
    }

    @Test
    void pausedRequesterGetsTimeToReadTheReply() {
        start(false);
        RequestMonitor.Handle handle = expect(1);
        sim.runFor(PERIOD);
        sim.pause(A, ofSeconds(5));
        sim.runFor(ofMillis(5500));
        handle.close();
        sim.runFor(ofSeconds(5));
        assertThat(suspected).isEmpty();
    }

    @Test
    void refusesATimeoutWithinThePeriodAndAStranger() {
        start(false);
        assertThatThrownBy(() -> ClassicDetectors.longRequestMonitor(sim.node(A), OPTIONS.withTimeout(PERIOD)))
                .hasMessageContaining("timeout (100ms) must exceed period (100ms)");
        assertThatThrownBy(() -> sim.get(A).expect(C, 1, () -> {})).hasMessage("c is not a member");
    }
}
