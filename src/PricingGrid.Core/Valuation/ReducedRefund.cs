namespace PricingGrid.Core;

/// <summary>
/// A cash refund on two lives whose income falls on the first death, so that the refund depends on both dates.
/// With deaths in periods i &lt; j and the survivor's share s, the income received is paid[i] + s × (paid[j] − paid[i]).
/// For each i the periods j that still owe a refund are a run, whose end only moves down as i rises; running sums give its value at once.
/// </summary>
internal sealed class ReducedRefund
{
    private readonly Survivor annuitant = new(),
        partner = new();
    private Column paid = null!;
    private Joint joint = null!;

    // A period's figures stand at the edge that ends it.
    private Range periods;

    public void Prepare(Deaths annuitantDeaths, Deaths partnerDeaths, Column discount, Column paid, Joint joint)
    {
        (this.paid, this.joint, periods) = (paid, joint, 1..(annuitantDeaths.Periods + 1));
        annuitant.Prepare(annuitantDeaths, discount.Values[periods], paid.Values[periods]);
        partner.Prepare(partnerDeaths, discount.Values[periods], paid.Values[periods]);
    }

    public Worth Value(double amount)
    {
        // Deaths in one period are counted once, with the partner as the survivor; the share then makes no difference.
        Worth partnerLast = partner.Value(
            amount,
            annuitant.Dying.Values[periods],
            paid.Values[periods],
            joint.PartnerShare,
            gap: 0
        );
        Worth annuitantLast = annuitant.Value(
            amount,
            partner.Dying.Values[periods],
            paid.Values[periods],
            joint.AnnuitantShare,
            gap: 1
        );
        return new Worth(partnerLast.Value + annuitantLast.Value, partnerLast.Slope + annuitantLast.Slope);
    }

    private sealed class Survivor
    {
        // Before each period: the value of 1 paid for this life's death, and of the income paid by then.
        private readonly Column claims = new(),
            paidClaims = new();

        public Column Dying { get; } = new();

        public void Prepare(Deaths deaths, ReadOnlySpan<double> discount, ReadOnlySpan<double> received)
        {
            Span<Lanes> vectors = Dying.Resize(deaths.Last + 1);
            for (int i = 0; i < vectors.Length; i++)
                vectors[i] = deaths[i];
            claims.Resize(vectors.Length);
            paidClaims.Resize(vectors.Length);
            Span<double> dying = Dying.Values[1..],
                sums = claims.Values,
                paidSums = paidClaims.Values;
            double sum = sums[0] = 0,
                paidSum = paidSums[0] = 0;
            for (int j = 0; j < discount.Length; j++)
            {
                double claim = discount[j] * dying[j];
                sums[j + 1] = sum += claim;
                paidSums[j + 1] = paidSum += claim * received[j];
            }
        }

        public Worth Value(
            double amount,
            ReadOnlySpan<double> otherDeaths,
            ReadOnlySpan<double> paid,
            double share,
            int gap
        )
        {
            ReadOnlySpan<double> sums = claims.Values,
                paidSums = paidClaims.Values;
            double value = 0,
                slope = 0;
            for (int i = 0, end = paid.Length; i < paid.Length; i++)
            {
                double left = amount - (1 - share) * paid[i];
                int from = i + gap;
                while (end > from && share * paid[end - 1] > left)
                    end--;
                if (end <= from)
                    break;

                double dies = otherDeaths[i],
                    owed = sums[end] - sums[from];
                value += dies * (left * owed - share * (paidSums[end] - paidSums[from]));
                slope += dies * owed;
            }

            return new Worth(value, slope);
        }
    }
}
