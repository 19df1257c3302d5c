namespace PricingGrid.Cli;

/// <summary>The flags for a basis's interest. They write the name of a file or a source where the id of a curve will stand.</summary>
internal sealed class InterestFlags
{
    public const double ForceByDefault = 0.04;

    private readonly Option<double?> force;
    private readonly Option<double?> effective;
    private readonly Option<string?> curve;
    private readonly Option<double[]?> segments;
    private readonly Option<double[]?> svensson;
    private readonly Option<double?> spread;
    private readonly Option<double?> ultimateForward;
    private readonly Option<double?> alpha;
    private readonly Option<double?> lastLiquidYears;

    public InterestFlags(Flags flags)
    {
        effective = flags.Fraction("--effective", "interest.effective", "A flat rate compounded yearly, as 4.5%.");
        effective.Aliases.Add("--rate");
        force = flags.Fraction(
            "--force",
            "interest.force",
            $"A flat, continuously compounded rate. Default: {ForceByDefault}."
        );
        curve = flags.Word("--curve", "CURVE", "curveId", "A yield curve: a file, an id, treasury or treasury-real.");
        segments = flags.Fractions(
            "--segments",
            "R1,R2,R3",
            "interest.segments",
            "The three segment rates of US pension law."
        );
        svensson = flags.Fractions(
            "--svensson",
            "B0,B1,B2,B3,T1,T2",
            "interest.svensson",
            "A curve by Svensson's formula: the betas as fractions, then the taus. B0,B1,B2,T1 is Nelson and Siegel's."
        );
        spread = flags.Fraction(
            "--spread",
            "interest.spread",
            "Added to the rate or curve, as 1.2% or 120bp. Default: 0."
        );
        ultimateForward = flags.Fraction(
            "--ultimate-forward",
            "smithWilson",
            "Extend the curve by Smith-Wilson towards this effective forward rate."
        );
        alpha = flags.Number(
            "--smith-wilson-alpha",
            "smithWilson.alpha",
            "The speed of that convergence. Default: by EIOPA's rule."
        );
        lastLiquidYears = flags.Number(
            "--last-liquid-years",
            "smithWilson.lastLiquidYears",
            "The longest term of the curve that Smith-Wilson keeps. Default: all."
        );
    }

    private Option[] Kinds => [force, effective, curve, segments, svensson];

    /// <summary>Whether a rate or a curve is given.</summary>
    public bool AreGiven(ParseResult line) => Flags.AnyGiven(line, Kinds);

    public bool HasCurve(ParseResult line) => Flags.AnyGiven(line, curve);

    /// <summary>Changes the basis as the flags say. One that has no interest yet, and is given none, gets the default force.</summary>
    public void Apply(Basis basis, ParseResult line, bool needsInterest)
    {
        Flags.AtMostOne(line, Kinds);
        Interest interest = basis.Interest ?? new Interest();
        if (AreGiven(line) || needsInterest)
            ApplyKind(interest, line);

        if (line.GetValue(spread) is { } added)
            interest.Spread = added;
        else if (AreGiven(line) && interest.Spread != 0)
            TextTable.Warn([$"The basis's spread of {interest.Spread:0.####%} still applies; --spread 0 removes it."]);

        ApplyExtension(interest, line);
        if (!interest.Equals(new Interest()))
            basis.Interest = interest;
    }

    private void ApplyKind(Interest interest, ParseResult line)
    {
        if (line.GetValue(curve) is { } source)
        {
            interest.CurveId = source;
            return;
        }

        // Only a curve of points can be extended.
        interest.SmithWilson = null;
        if (line.GetValue(effective) is { } rate)
            interest.Effective = rate;
        else if (line.GetValue(segments) is [_, ..] rates)
            interest.Segments = new SegmentRates { Rates = { rates } };
        else if (line.GetValue(svensson) is [_, ..] parameters)
            interest.Svensson = ReadSvensson(parameters);
        else
            interest.Force = line.GetValue(force) ?? ForceByDefault;
    }

    private void ApplyExtension(Interest interest, ParseResult line)
    {
        if (line.GetValue(ultimateForward) is { } forward)
            (interest.SmithWilson ??= new SmithWilson()).UltimateForward = forward;
        Flags.Need(line, interest.SmithWilson is not null, ultimateForward.Name, alpha, lastLiquidYears);
        if (line.GetValue(alpha) is { } speed)
            interest.SmithWilson!.Alpha = speed;
        if (line.GetValue(lastLiquidYears) is { } years)
            interest.SmithWilson!.LastLiquidYears = years;
    }

    private Svensson ReadSvensson(double[] values)
    {
        if (values.Length is not (4 or 6))
            throw new BadRequestException(
                svensson.Name,
                $"It has {values.Length} numbers. Give beta0,beta1,beta2,beta3,tau1,tau2, or else beta0,beta1,beta2,tau1."
            );

        var formula = new Svensson
        {
            Beta0 = values[0],
            Beta1 = values[1],
            Beta2 = values[2],
        };
        if (values.Length == 4)
        {
            formula.Tau1 = values[3];
            return formula;
        }

        formula.Beta3 = values[3];
        formula.Tau1 = values[4];
        formula.Tau2 = values[5];
        return formula;
    }
}
