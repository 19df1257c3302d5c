namespace PricingGrid.Engine;

/// <summary>Puts a contract's terms into words, for a terminal or a workbook.</summary>
internal static class ContractStatement
{
    /// <summary>Who is insured, and on what shares.</summary>
    public static string Lives(Contract contract) =>
        contract.Joint is { } joint
            ? $"{Person(contract.Annuitant)}; partner {Person(joint.Partner)}; {Shares(joint)}"
            : Person(contract.Annuitant);

    /// <summary>How a life's mortality differs from the basis's.</summary>
    public static IEnumerable<string> Underwriting(Life life)
    {
        if (life.HasMortalityMultiplier)
            yield return $"mortality × {life.MortalityMultiplier}";
        if (life.MortalityClass.Length > 0)
            yield return $"in the class {life.MortalityClass}";
        if (life.SelectYears != 0)
            yield return $"selected {life.SelectYears} years ago";
    }

    public static string Shares(Joint joint)
    {
        double annuitantAlone = joint.HasAnnuitantShare ? joint.AnnuitantShare : 1;
        double partnerAlone = joint.HasPartnerShare ? joint.PartnerShare : 1;
        string text = $"the annuitant alone gets {annuitantAlone:0.##%}, the partner alone {partnerAlone:0.##%}";
        if (joint.HasBothShare)
            text += $", both together {joint.BothShare:0.##%}";
        return joint.Contingent ? $"{text}; nothing is paid unless the annuitant lives to the start" : text;
    }

    public static string LumpSum(LumpSum cover) =>
        $"{cover.Amount:#,0.##} on death{(cover.HasYears ? $" within {cover.Years} years" : "")}";

    /// <summary>When the income is paid, and how it moves.</summary>
    public static string Income(Payments payments)
    {
        List<string> parts = [Schedule(payments)];
        if (payments.DeferralYears > 0)
            parts.Add($"after {payments.DeferralYears} years");
        if (payments.HasStartAge)
            parts.Add($"from age {payments.StartAge}");
        if (payments.StartDate.Length > 0)
            parts.Add($"from {payments.StartDate}");
        if (payments.HasTermYears)
            parts.Add($"for at most {payments.TermYears} years");
        if (payments.Escalation is { HasCompound: true } compound)
            parts.Add($"growing {compound.Compound:0.####%} a year");
        if (payments.Escalation is { HasSimple: true } simple)
            parts.Add($"growing by {simple.Simple:0.####%} of the first year's each year");
        if (payments.Escalation?.Steps is { } steps)
            parts.Add($"in later years the first year's × {string.Join(", ", steps.Factors)}");
        if (payments.Proportion)
            parts.Add("with a last payment in proportion");
        return string.Join(", ", parts);
    }

    /// <summary>As an adjective in lower case: monthly, annual.</summary>
    public static string FrequencyOf(Payments payments) =>
        (payments.Frequency == Frequency.Unspecified ? Frequency.Monthly : payments.Frequency)
            .ToString()
            .ToLowerInvariant();

    private static string Schedule(Payments payments) =>
        payments.Frequency == Frequency.Continuous
            ? FrequencyOf(payments)
            : $"{FrequencyOf(payments)} in {(payments.Timing == Timing.Advance ? "advance" : "arrears")}";

    private static string Person(Life life)
    {
        List<string> parts = [life.HasBirthDate ? $"born {life.BirthDate}" : $"age {life.Age}"];
        if (life.Sex != Sex.Unspecified)
            parts.Add(life.Sex.ToString().ToLowerInvariant());
        return string.Join(", ", parts.Concat(Underwriting(life)));
    }
}
