namespace PricingGrid.Cli;

/// <summary>The flags for the terms of a contract: all but the ages and sexes of its lives, and its death benefit.</summary>
internal sealed class ContractFlags(Flags flags)
{
    private readonly UnderwritingFlags annuitantUnderwriting = new(flags, "annuitant");
    private readonly UnderwritingFlags partnerUnderwriting = new(flags, "partner");
    private readonly Option<double?> partnerShare = flags.Fraction(
        "--partner-share",
        "partnerShare",
        "The share of the income while only the partner lives. Default: 1."
    );
    private readonly Option<double?> annuitantShare = flags.Fraction(
        "--annuitant-share",
        "annuitantShare",
        "The share while only the annuitant lives. Default: 1."
    );
    private readonly Option<double?> bothShare = flags.Fraction(
        "--both-share",
        "bothShare",
        "The share while both live. Default: 1."
    );
    private readonly Option<bool> contingent = flags.Switch(
        "--contingent",
        "contingent",
        "Pay nothing at all unless the annuitant is alive when the income starts."
    );

    public PaymentFlags Payments { get; } = new(flags);

    /// <summary>The contract on these lives, with no death benefit.</summary>
    public Contract Read(ParseResult line, Life annuitant, Life? partner)
    {
        Flags.Need(
            line,
            partner is not null,
            "--partner-age or --partner-birth-date",
            [partnerShare, annuitantShare, bothShare, contingent, .. partnerUnderwriting.Options]
        );
        annuitantUnderwriting.Apply(annuitant, line);
        return new Contract
        {
            Annuitant = annuitant,
            Joint = partner is null ? null : ReadJoint(line, partner),
            Payments = Payments.Read(line),
        };
    }

    private Joint ReadJoint(ParseResult line, Life partner)
    {
        partnerUnderwriting.Apply(partner, line);
        var joint = new Joint { Partner = partner, Contingent = line.GetValue(contingent) };
        if (line.GetValue(partnerShare) is { } partnerAlone)
            joint.PartnerShare = partnerAlone;
        if (line.GetValue(annuitantShare) is { } annuitantAlone)
            joint.AnnuitantShare = annuitantAlone;
        if (line.GetValue(bothShare) is { } both)
            joint.BothShare = both;
        return joint;
    }
}
