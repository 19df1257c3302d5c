namespace PricingGrid.Core.Tests;

/// <summary>One life's survival and density straight from their definitions, sharing no code with the pricer.</summary>
internal sealed record SlowLife(Func<double, double> Survival, Func<double, double> Density, double FirstBirthday = 1)
{
    /// <summary>A force of constant + atAge × exp(growth × t).</summary>
    public static SlowLife OnLaw(double constant, double atAge, double growth)
    {
        // 2 sinh(x/2) exp(x/2) is exp(x) − 1 without the cancellation.
        double Survival(double t) =>
            Math.Exp(
                -constant * t
                    - (atAge == 0 ? 0 : atAge / growth * 2 * Math.Sinh(growth * t / 2) * Math.Exp(growth * t / 2))
            );
        return new(Survival, t =>
            Survival(t) is > 0 and var alive ? alive * (constant + atAge * Math.Exp(growth * t)) : 0
        );
    }

    /// <summary>Rates year by year from the last birthday, ending in 1.</summary>
    public static SlowLife OnRates(IEnumerable<double> published, double multiplier, double elapsed, FractionalAge rule)
    {
        double[] q = [.. published.Select(rate => rate == 1 ? 1 : Math.Min(1, rate * multiplier))],
            atBirthday = new double[q.Length];
        atBirthday[0] = 1;
        for (int year = 1; year < q.Length; year++)
            atBirthday[year] = atBirthday[year - 1] * (1 - q[year - 1]);

        (double Alive, double Dying) At(double time)
        {
            int year = (int)time;
            if (year >= q.Length)
                return (0, 0);
            if (rule == FractionalAge.Uniform || q[year] == 1)
                return (atBirthday[year] * (1 - (time - year) * q[year]), atBirthday[year] * q[year]);
            double alive = atBirthday[year] * Math.Pow(1 - q[year], time - year);
            return (alive, -alive * Math.Log(1 - q[year]));
        }

        double now = At(elapsed).Alive;
        return new(t => At(elapsed + t).Alive / now, t => At(elapsed + t).Dying / now, 1 - elapsed);
    }

    public SlowLife Mixed(SlowLife other, double otherShare) =>
        new(
            t => (1 - otherShare) * Survival(t) + otherShare * other.Survival(t),
            t => (1 - otherShare) * Density(t) + otherShare * other.Density(t),
            Math.Min(FirstBirthday, other.FirstBirthday)
        );
}
