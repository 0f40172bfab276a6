package org.fdkit.detectors.accrual;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.fdkit.detectors.Timeouts;
import org.fdkit.spi.Durations;
import org.junit.jupiter.api.Test;

class GrowingTimeoutTest {
    private static final Duration TEN = Duration.ofNanos(10);

    @Test
    void additiveGrowthStopsAtTheLongestGap() {
        GrowingTimeout timeout = new GrowingTimeout(Timeouts.additive(TEN, Duration.ofNanos(1)));
        for (int i = 0; i < 100; i++) {
            timeout.onHeartbeat(52, 1, Estimator.UNKNOWN);
        }
        assertThat(timeout.timeout()).isEqualTo(52);
    }

    @Test
    void doublingTakesTwiceTheSilenceUpToTheCap() {
        GrowingTimeout timeout = new GrowingTimeout(Timeouts.doubling(TEN).withMaxTimeout(Duration.ofNanos(100)));
        timeout.grow(27);
        assertThat(timeout.timeout()).isEqualTo(54);
        timeout.grow(60);
        assertThat(timeout.timeout()).isEqualTo(100);
    }

    @Test
    void fixedTimeoutNeverGrows() {
        GrowingTimeout timeout = new GrowingTimeout(Timeouts.fixed(TEN));
        timeout.grow(1_000);
        assertThat(timeout.timeout()).isEqualTo(10);
    }

    @Test
    void growthSaturates() {
        for (Timeouts settings : List.of(Timeouts.doubling(TEN), Timeouts.additive(TEN, Duration.ofDays(1_000_000)))) {
            GrowingTimeout timeout = new GrowingTimeout(settings);
            for (int i = 0; i < 10; i++) {
                timeout.grow(Long.MAX_VALUE);
                assertThat(timeout.timeout()).isEqualTo(Durations.MAX_NANOS);
            }
        }
    }

    @Test
    void refusesACapBelowTheTimeout() {
        assertThatThrownBy(() -> Timeouts.doubling(ofSeconds(3)).withMaxTimeout(ofSeconds(1)))
                .hasMessage("the maximum timeout (1s) must be at least the initial one (3s)");
    }
}
