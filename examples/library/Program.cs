using PricingGrid.Core;

// A law of our own: Weibull's, by the chance at birth of reaching each age.
Mortality weibull = Mortality.FromSurvivalFunction(age => Math.Exp(-Math.Pow(age / 89, 9)));

// A curve of our own: the forward force falls from 5% today towards 3.5%.
Interest falling = Interest.FromDiscountFunction(years => Math.Exp(-0.035 * years - 0.06 * (1 - Math.Exp(-years / 4))));

var basis = new Basis(weibull, falling);

// Three contracts, each bought with 100,000.
var lifeOnly = new Annuity(new Life(age: 70), Payments.Monthly);
var refund = new Annuity(new Life(age: 65), Payments.Monthly) { DeathBenefit = new CashRefund() };
var pension = new Annuity(new Life(age: 55), Payments.Monthly with { StartAge = 65 })
{
    Joint = new Joint(new Life(age: 52)) { PartnerShare = 0.5, Contingent = true },
};

ExpectedCashFlows book = ExpectedCashFlows.None;
foreach (
    (string name, Annuity annuity) in new[] { ("life only", lifeOnly), ("cash refund", refund), ("pension", pension) }
)
{
    PricedContract contract = PricedContract.Of(annuity, basis, Amount.Premium(100_000))
        ?? throw new InvalidOperationException($"The {name} has no price.");
    Console.WriteLine($"{name}: {contract.Income:N2} a year");
    book += ExpectedCashFlows.Of(contract);
}

// With no loading, the book's cash flows are worth its premiums.
CashFlowAmounts firstYear = book.ByPeriod(Frequency.Annual)[0];
Console.WriteLine($"first year: {firstYear.Income:N2} of income and {firstYear.DeathBenefit:N2} of refunds");
Console.WriteLine($"value of the book: {book.PresentValue(falling).Total:N2}");
Console.WriteLine($"at rates 1% lower: {book.PresentValue(falling.Shifted(-0.01)).Total:N2}");

// A care annuity: 6,000 a year while healthy, and 24,000 in care, where mortality is half as high again.
var careRisk = new CareRisk(incidence: new Gompertz(modalAge: 94, dispersion: 8)) { MortalityMultiplier = 1.5 };
var care = new LongTermCare(new Life(age: 65), basis, careRisk);
Console.WriteLine($"care annuity: {care.PriceLifeCarePension(healthyIncome: 6_000, careIncome: 24_000).Premium:N2}");
