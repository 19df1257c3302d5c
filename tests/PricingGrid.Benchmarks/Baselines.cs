using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace PricingGrid.Benchmarks;

/// <summary>A cash refund on Gompertz (90, 10), as a competent programmer would write it with MathNet.</summary>
internal static class Baselines
{
    private const double ModalAge = 90,
        Dispersion = 10,
        Accuracy = 1e-10;

    // Survival to this age is below 1e-14, which is as far as the pricer itself looks.
    private const double LastAge = 125;

    /// <summary>Adaptive quadrature: the life annuity once, the refund inside the root finder.</summary>
    public static double Continuous(double age, double force)
    {
        double scale = Math.Exp((age - ModalAge) / Dispersion);
        double annuity = Integrate.GaussKronrod(
            t => Math.Exp(-force * t - scale * (Math.Exp(t / Dispersion) - 1)),
            0,
            LastAge - age,
            Accuracy
        );

        double Refund(double price) =>
            Integrate.GaussKronrod(
                t =>
                {
                    double hazard = scale * Math.Exp(t / Dispersion);
                    return (price - t) * hazard / Dispersion * Math.Exp(scale - hazard - force * t);
                },
                0,
                price,
                Accuracy
            );

        return Brent.FindRoot(price => annuity + Refund(price) - price, annuity, LastAge - age, Accuracy);
    }

    /// <summary>Arrays of survival and discount, and the refund summed inside the root finder.</summary>
    public static double Monthly(double age, double force)
    {
        int months = (int)((LastAge - age) * 12);
        double scale = Math.Exp((age - ModalAge) / Dispersion),
            annuity = 0;
        double[] survival = new double[months + 1],
            discount = new double[months + 1];
        for (int k = 0; k <= months; k++)
        {
            survival[k] = Math.Exp(-scale * (Math.Exp(k / 12.0 / Dispersion) - 1));
            discount[k] = Math.Exp(-force * k / 12);
            annuity += k > 0 ? survival[k] * discount[k] / 12 : 0;
        }

        double Refund(double price)
        {
            double sum = 0;
            for (int k = 0; k < months && k / 12.0 < price; k++)
                sum += (price - k / 12.0) * (survival[k] - survival[k + 1]) * discount[k + 1];
            return sum;
        }

        return Brent.FindRoot(price => annuity + Refund(price) - price, annuity, LastAge - age, Accuracy);
    }
}
