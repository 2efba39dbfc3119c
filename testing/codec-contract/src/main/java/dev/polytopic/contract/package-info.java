/**
 * The test kit for codec authors: {@link dev.polytopic.contract.CodecContract} and the generators behind it.
 * Uses core, JUnit, AssertJ and jqwik.
 */
@NullMarked
package dev.polytopic.contract;

import org.jspecify.annotations.NullMarked;
