namespace PricingGrid.Core;

/// <summary>
/// One step's equations for a class of states that all lead to each other. With P(j) a state's values at the nodes:
/// <code>(kept(j) + Σ moved(j → m)) × P(j) − Σ moved(i → j) × P(i) = entered(j)</code>
/// Here moved(i → j) integrates a force within the class, and kept(j) is 1 plus the integral of the forces out of it.
/// </summary>
/// <remarks>
/// States are eliminated as Grassmann, Taksar and Heyman do for a Markov chain: whoever would pass through a state is
/// sent straight on, and a state's own coefficient is always built up from its exits. Nothing is subtracted, so no
/// probability is lost to rounding however large the forces are.
/// </remarks>
internal sealed class ClassEquations(int size)
{
    private readonly NodeMatrix[] kept = new NodeMatrix[size];
    private readonly NodeMatrix[,] moved = new NodeMatrix[size, size];
    private readonly bool[,] isMoved = new bool[size, size];
    private readonly Lanes[] values = new Lanes[size];

    /// <summary>Each state's right side, which <see cref="Solve"/> replaces by its probabilities.</summary>
    public Span<Lanes> Values => values;

    /// <summary>Starts again with no forces.</summary>
    public void Clear()
    {
        Array.Fill(kept, NodeMatrix.Identity);
        Array.Clear(isMoved);
    }

    /// <summary>Adds a force out of the class, times the length of the step.</summary>
    public void AddExit(int from, in Lanes force) => kept[from].AddScaled(RadauRule.Integration, force);

    /// <summary>Adds a force within the class, times the length of the step.</summary>
    public void AddMove(int from, int to, in Lanes force) => Moved(from, to).AddScaled(RadauRule.Integration, force);

    public void Solve()
    {
        for (int state = size - 1; state >= 0; state--)
            Eliminate(state);

        for (int state = 1; state < size; state++)
        {
            for (int from = 0; from < state; from++)
            {
                if (isMoved[from, state])
                    values[state] += moved[from, state].Times(values[from]);
            }
        }
    }

    /// <summary>Leaves P(state) = values(state) + Σ moved(i → state) × P(i), and takes it out of the earlier states' equations.</summary>
    private void Eliminate(int state)
    {
        NodeMatrix own = kept[state];
        for (int to = 0; to < state; to++)
        {
            if (isMoved[state, to])
                own.Add(moved[state, to]);
        }

        NodeMatrix inverse = own.Inverse();
        values[state] = inverse.Times(values[state]);
        for (int other = 0; other < state; other++)
        {
            if (isMoved[state, other])
                values[other] += moved[state, other].Times(values[state]);
            if (isMoved[other, state])
                SendOn(other, state, inverse);
        }
    }

    /// <summary>Sends those who move into a state on to wherever they would go from it.</summary>
    private void SendOn(int from, int through, in NodeMatrix inverse)
    {
        NodeMatrix passing = default;
        passing.AddProduct(inverse, moved[from, through]);
        moved[from, through] = passing;
        kept[from].AddProduct(kept[through], passing);
        for (int to = 0; to < through; to++)
        {
            if (to != from && isMoved[through, to])
                Moved(from, to).AddProduct(moved[through, to], passing);
        }
    }

    private ref NodeMatrix Moved(int from, int to)
    {
        if (!isMoved[from, to])
            moved[from, to] = default;
        isMoved[from, to] = true;
        return ref moved[from, to];
    }
}
