package org.fdkit.reductions.registers;

import static com.google.common.base.Preconditions.checkArgument;

import org.fdkit.Guarantee;
import org.fdkit.Oracle;
import org.fdkit.reductions.support.Inputs;

/** The ids of this family's classes, and the k that an input declares. */
final class Classes {
    static final String ANTI_OMEGA = "anti-omega";
    static final String K_ANTI_OMEGA = "k-anti-omega";
    static final String VECTOR_OMEGA = "vector-omega-k";
    static final String UPSILON = "upsilon";
    static final String PI_OMEGA = "pi-omega-k";
    static final String PI_OMEGA_UPSILON = "pi-omega-upsilon-k";
    static final String QP = "qp";
    static final String OMEGA_STAR = "omega-star";

    private Classes() {}

    /**
     * Returns an input's guarantee, which has a k.
     *
     * @throws IllegalArgumentException unless it declares this class
     */
    static Guarantee declared(Oracle input, String algorithm, String classId) {
        Guarantee have = Inputs.declared(input, algorithm, "Guarantee.of(\"" + classId + "\", k)");
        Guarantee general = have.key().equals("omega") ? Guarantee.omega(1).assuming(have.assumption()) : have;
        checkArgument(
                general.classId().equals(classId) && general.parameters().size() == 1,
                "%s needs %s:k, but its input is %s",
                algorithm,
                classId,
                have.symbol());
        return general;
    }

    /** Returns another class with the k and the assumption of this guarantee. */
    static Guarantee as(String classId, Guarantee input) {
        return Guarantee.of(classId, input.k()).assuming(input.assumption());
    }
}
