package org.fdkit.tests.decoders;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.fdkit.DropReason;
import org.fdkit.Node;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Catalog;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Scenario;
import org.fdkit.testkit.sweep.Sweep;

/** The round trip of the messages that an algorithm writes and reads in place, with no class of their own. */
class OwnMessagesTest {
    @Property(seed = "1", tries = 3, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void everyAlgorithmReadsBackAllThatItSendsAndKeepsItsGuarantee(@ForAll long seed) {
        for (Algorithm algorithm : Catalog.load().algorithms()) {
            List<Node> nodes = new ArrayList<>();
            Sweep sweep = Sweep.of(algorithm)
                    .withPlugin(registry -> registry.fault(
                            "collect",
                            (run, fault) -> run.simulation()
                                    .live()
                                    .forEach(id -> nodes.add(run.simulation().node(id)))));
            Scenario drawn = sweep.draw(seed);

            sweep.run(drawn.withFault(Fault.at(drawn.stabilisation(), "collect")))
                    .orThrow();

            assertThat(nodes)
                    .as(algorithm.id())
                    .isNotEmpty()
                    .allMatch(node -> node.stats().dropped(DropReason.MALFORMED) == 0);
        }
    }
}
