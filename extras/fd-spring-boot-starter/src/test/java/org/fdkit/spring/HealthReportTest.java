package org.fdkit.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.fdkit.Node;
import org.fdkit.QuorumOracle;
import org.fdkit.node.Nodes;
import org.junit.jupiter.api.Test;

class HealthReportTest {
    @Test
    void aClosedNodeIsDownWhateverItsOraclesLastSaid() {
        Running running;
        try (Node node = Nodes.builder().id("a").bind("mem://health").start()) {
            QuorumOracle quorum = () -> Set.of(node.id());
            running = new Running(node, Optional.empty(), Optional.empty(), Optional.of(quorum), Optional.empty());
            assertThat(HealthReport.of(running).status()).isEqualTo("UP");
        }
        assertThat(HealthReport.of(running)).isEqualTo(new HealthReport("DOWN", Map.of("id", "a", "closed", true)));
    }
}
