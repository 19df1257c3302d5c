namespace PricingGrid.Core;

/// <summary>The terms of a basis that only the pricing of an <see cref="Annuity"/> can honour, and that others must refuse.</summary>
internal static class BasisRules
{
    /// <summary>For a calculation that values its own payments, on due dates.</summary>
    public static IEnumerable<RefusalException> Refusals(Basis basis)
    {
        if (basis.Approximation != Approximation.None)
            yield return new RefusalException(
                "basis.Approximation",
                "Woolhouse's approximation is for an annuity's payments within a year; this calculation is always exact."
            );
        if (basis.Profit is not null)
            yield return new RefusalException(
                "basis.Profit",
                "This calculation does not price for a return on capital; leave profit out."
            );
    }

    /// <summary>For one that also needs a forward rate at every time.</summary>
    /// <param name="basis">The basis.</param>
    /// <param name="subject">What is valued, for the message.</param>
    public static IEnumerable<RefusalException> RefusalsInContinuousTime(Basis basis, string subject) =>
        basis.Interest.HasJumps ? Refusals(basis).Append(SegmentsRefusal("basis.Interest", subject)) : Refusals(basis);

    public static RefusalException SegmentsRefusal(string interestName, string subject) =>
        new(
            $"{interestName}.Segments",
            $"Discount factors jump from one of the segments to the next, so they cannot value {subject}.",
            requestField: "basis.interest.segments"
        );
}
