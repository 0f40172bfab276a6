package org.fdkit.tests.decoders;

import com.code_intelligence.jazzer.junit.FuzzTest;
import org.junit.jupiter.api.Tag;

/**
 * A finding of too many events can be the script's own doing: one that turns every answer into a probe, as d0 c1 08 ff does,
 * keeps each probe going round for ever, although a node answers each only once.
 */
@Tag("fuzz")
class FramesFuzzTest {
    @FuzzTest(maxDuration = "3m")
    void nodeSurvivesGarbageInAnyFrame(byte[] script) {
        new Tampering(script).ofFrames();
    }
}
