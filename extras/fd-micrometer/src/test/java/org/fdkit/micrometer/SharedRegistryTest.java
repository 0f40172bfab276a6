package org.fdkit.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import org.fdkit.Node;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;

class SharedRegistryTest {
    private final Simulation<Node> sim = Simulation.builder().processes(2).start(node -> node);
    private final FdkitMetrics first =
            FdkitMetrics.builder(sim.get(sim.ids().get(0))).build();
    private final FdkitMetrics second =
            FdkitMetrics.builder(sim.get(sim.ids().get(1))).build();
    private final MeterRegistry registry = new SimpleMeterRegistry();

    @Test
    void refusesASecondNodeWithTheSameTagsUntilTheFirstHasLeft() {
        registry.config().commonTags("application", "shop");
        first.bindTo(registry);
        List<Meter> meters = registry.getMeters();

        assertThatIllegalArgumentException()
                .isThrownBy(() -> second.bindTo(registry))
                .withMessageContaining("tag(key, value)");
        second.close();
        assertThat(registry.getMeters()).containsExactlyInAnyOrderElementsOf(meters);

        first.close();
        second.bindTo(registry);
        assertThat(registry.getMeters()).hasSameSizeAs(meters);
    }

    @Test
    void oneNodeMayBindToACompositeAndToItsPart() {
        first.bindTo(new CompositeMeterRegistry().add(registry));
        int series = registry.getMeters().size();
        first.bindTo(registry);
        assertThat(registry.getMeters()).hasSize(series);
    }
}
