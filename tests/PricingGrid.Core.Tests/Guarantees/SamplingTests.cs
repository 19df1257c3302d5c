using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static PricingGrid.Core.Tests.Funds;

namespace PricingGrid.Core.Tests;

public sealed class SamplingTests
{
    [
        Theory,
        InlineData("ratchet", 0.2),
        InlineData("fixed withdrawals", 0.2),
        InlineData("lifelong", 0.2),
        InlineData("step-up", 0.15),
        InlineData("step-up", 0.5)
    ]
    public void Over_many_seeds_the_stated_standard_error_is_the_real_spread(string name, double volatility)
    {
        VariableAnnuityValuation[] results =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(seed =>
                    Value(Named[name] with { Volatility = volatility }, OnCurve, paths: 2048, seed, solveFee: true)
                ),
        ];
        Func<VariableAnnuityValuation, Estimate>[] figures =
        [
            result => result.GuaranteeValue,
            result => result.FeeValue,
            result => result.Delta,
            result => result.Vega,
            result => result.FairFee!.Value,
        ];

        // The spread of 200 samples is itself uncertain by 5%.
        Assert.All(figures, figure =>
        {
            double stated = results.Select(result => figure(result).StandardError).RootMeanSquare(),
                first = figure(results[0]).Value;
            Assert.InRange(
                results.Select(result => figure(result).Value - first).StandardDeviation(),
                0.82 * stated,
                1.18 * stated
            );
        });
    }

    [Fact]
    public void Blocks_are_independent_so_their_error_is_the_real_spread_too()
    {
        Estimate[] values =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(seed =>
                    Value(Named["ratchet"], Flat, paths: 4 * GuaranteeSimulation.BlockPaths, seed).GuaranteeValue
                ),
        ];

        Assert.InRange(
            values.Select(value => value.Value).StandardDeviation() / values.Average(value => value.StandardError),
            0.82,
            1.18
        );
    }

    [Theory, InlineData("lifelong"), InlineData("step-up")]
    public void Lifelong_withdrawals_have_under_a_fifth_of_the_plain_variance(string name)
    {
        double plain = PlainFund.Value(Named[name], Flat, paths: 16_384).Guarantee.StandardError;

        Assert.InRange(
            Math.Pow(Value(Named[name], Flat, paths: 16_384).GuaranteeValue.StandardError / plain, 2),
            0,
            0.2
        );
    }

    [Fact]
    public void Eight_paths_at_once_have_the_digits_of_four_at_a_time()
    {
        // Without AVX-512, the runtime carries out the eight lanes on narrower registers.
        Assert.All(Named.Values.Concat(Lapsing.Values), contract =>
        {
            var policyholder = new PolicyholderBasis(contract.Policyholder, OnCurve, contract.IncomeStart);
            var riders = RiderModel.Of(contract, policyholder);
            if (riders.Steps.Length == 0)
                return;

            Payoff payoff = riders.PayoffAt(contract.Fee);
            RiderValue BothWays(FundPaths paths)
            {
                paths.AreFollowedAtOnce = true;
                RiderValue atOnce = payoff(paths);
                paths.AreFollowedAtOnce = false;
                Assert.Equal(atOnce, payoff(paths));
                return atOnce;
            }

            var sampler = new PathSampler(riders.Steps, volatility: 0.35);
            sampler.Start(seed: 1, block: 0);
            var mean = new RiderValue[1];
            sampler.NextGroup([BothWays], mean);
            Assert.True(double.IsNormal(mean[0].Guarantee) && double.IsNormal(mean[0].Vega));
        });
    }

    [Fact]
    public void A_normal_quantile_does_not_depend_on_its_neighbours()
    {
        // Half of these are in the tails, which are gathered from many vectors.
        var random = new Random(2);
        double[] chances =
        [
            .. Enumerable.Range(0, 168).Select(_ => Math.Abs(random.Next(2) - 0.05 * random.NextDouble())),
        ];
        double[] together = [.. chances];

        NormalQuantile.Apply(MemoryMarshal.Cast<double, Vector512<double>>(together.AsSpan()));

        Assert.All(chances.Zip(together), each =>
        {
            Vector512<double>[] alone = [Vector512.Create(each.First)];
            NormalQuantile.Apply(alone);
            Assert.Equal(Vector512.Create(each.Second), alone[0]);
        });
    }

    [Fact]
    public void Normal_quantiles_agree_with_MathNet_from_tail_to_tail()
    {
        double[] tails = [.. Enumerable.Range(2, 52).Select(power => Math.Pow(0.5, power))];
        double[] chances =
            [.. tails, .. tails.Select(tail => 1 - tail), .. Enumerable.Range(0, 4000).Select(i => (i + 0.5) / 4000)],
            quantiles = [.. chances];

        NormalQuantile.Apply(MemoryMarshal.Cast<double, Vector512<double>>(quantiles.AsSpan()));

        Assert.All(chances.Zip(quantiles), each =>
            Assert.Equal(1, each.Second / Normal.InvCDF(0, 1, each.First), 1.2e-9)
        );
    }

    [Fact]
    public void Random_lanes_are_uniform_and_unrelated_across_lanes_draws_seeds_and_blocks()
    {
        const int Draws = 20_000;
        static IEnumerable<double[]> Streams(long seed, long block)
        {
            var random = new RandomLanes(seed, block);
            Vector512<double>[] draws = [.. Enumerable.Range(0, Draws + 1).Select(_ => random.Next())];
            return Enumerable
                .Range(0, 16)
                .Select(lane => draws.Skip(lane / 8).Take(Draws).Select(draw => draw[lane % 8]).ToArray());
        }

        double[][] streams = [.. Streams(0, 0), .. Streams(0, 1), .. Streams(1, 0)];

        Assert.All(streams, stream =>
            Assert.InRange(
                stream.Order().Select((value, i) => Math.Abs(value - (i + 0.5) / Draws)).Max(),
                0,
                2.2 / Math.Sqrt(Draws)
            )
        );
        Assert.All(Correlation.PearsonMatrix(streams).StrictlyUpperTriangle().Enumerate(), correlation =>
            Assert.Equal(0, correlation, 4.5 / Math.Sqrt(Draws))
        );
    }

    [Fact]
    public void Moments_keep_the_spread_of_samples_that_are_nearly_alike()
    {
        static SampleMoments Of(params double[] offsets) =>
            offsets.Aggregate(default(SampleMoments), (moments, offset) => moments + SampleMoments.Of(1e9 + offset));

        Estimate mean = (Of(1, 2) + Of(3, 4, 5)).MeanPlus(exact: -1e9);

        Assert.Equal(3, mean.Value);
        Assert.Equal(Math.Sqrt(2.5 / 5), mean.StandardError, 1e-12);
    }
}
