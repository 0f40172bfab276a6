package org.fdkit.tests.decoders;

import java.util.Arrays;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterTry;
import net.jqwik.api.lifecycle.BeforeTry;
import org.assertj.core.api.SoftAssertions;
import org.fdkit.spi.catalog.Catalog;
import org.fdkit.tests.faults.Logs;

class GarbageTest {
    /** Nodes are right to complain of all this, at a length that would bury the build's other output. */
    private Logs complaints;

    @BeforeTry
    void captureLogs() {
        complaints = new Logs();
    }

    @AfterTry
    void discardLogs() {
        complaints.close();
    }

    @Provide
    Arbitrary<byte[]> scripts() {
        return Arbitraries.randomValue(random -> {
            byte[] script = new byte[997];
            random.nextBytes(script);
            return script;
        });
    }

    @Property(seed = "1", tries = 100, shrinking = ShrinkingMode.OFF)
    void nodeSurvivesGarbageInAnyFrame(@ForAll("scripts") byte[] script) {
        new Tampering(script).ofFrames();
    }

    /** This script makes every message of the standard detector read as a heartbeat with a wrong digest. */
    @Example
    void nodesThatMisreadEachOtherStartNoStorm() {
        new Tampering(new byte[] {8, (byte) 0xe4, (byte) 0xe4}).ofFrames();
    }

    /** This one adds bytes to a request for repair in a fixed group, which has no buckets to compare them with. */
    @Example
    void bytesAfterARequestForRepairAreSkippedInAFixedGroup() {
        new Tampering(new byte[] {(byte) 0xde, (byte) 0xd8}).ofFrames();
    }

    @Property(seed = "3", tries = 40, shrinking = ShrinkingMode.OFF)
    void nodeSurvivesGarbageInItsStoredRecords(@ForAll("scripts") byte[] script) {
        new Tampering(script).ofRecords();
    }

    @Property(seed = "2", tries = 3, shrinking = ShrinkingMode.OFF)
    void everyAlgorithmSurvivesGarbageInItsMessages(@ForAll("scripts") byte[] script) {
        SoftAssertions.assertSoftly(softly -> Catalog.load()
                .algorithms()
                .forEach(algorithm -> softly.assertThatCode(
                                () -> new Tampering(script).ofMessages(algorithm, Arrays.hashCode(script)))
                        .as(algorithm.id())
                        .doesNotThrowAnyException()));
    }
}
