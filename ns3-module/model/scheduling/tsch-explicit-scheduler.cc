// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-scheduler.h"

#include <algorithm>

namespace ns3::tsch
{

/// Cells that the user lists. They are checked as strictly as computed ones.
class ExplicitScheduler : public Scheduler
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

  private:
    void Fill(CellGrid& grid,
              const Network& network,
              const std::vector<uint32_t>& sources) const override;

    /// A cell as it was written.
    struct Entry
    {
        Cell cell;       ///< itself
        uint32_t length; ///< of its slotframe
        std::string key; ///< for errors
    };

    void Complete(Slotframe& slotframe,
                  const Network& network,
                  const Adjacency& reach) const override;
    std::vector<Entry> ParseAll(const Network& network) const;
    Entry Parse(const std::string& text, const Network& network, const std::string& key) const;

    /// Places the dedicated cells of the slotframe of one length.
    static void Place(CellGrid& grid,
                      const std::vector<Entry>& entries,
                      uint32_t length,
                      const Network& network);

    std::string m_cells; ///< as the attribute describes
};

NS_OBJECT_ENSURE_REGISTERED(ExplicitScheduler);

namespace
{

std::string
Describe(const Cell& cell, const Network& network)
{
    if (cell.sender == NO_NODE)
    {
        return Concat("the common cell in slot ", cell.slot);
    }
    return Concat("cell ",
                  network.names[cell.sender],
                  " -> ",
                  network.names[cell.receiver],
                  " in slot ",
                  cell.slot);
}

} // namespace

TypeId
ExplicitScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::ExplicitScheduler")
            .SetParent<Scheduler>()
            .SetGroupName("Tsch")
            .AddConstructor<ExplicitScheduler>()
            .AddAttribute("Cells",
                          "Cells as slot,src,dst,offset,offset... with ; between "
                          "them. A dst of ^ is src's parent, and a src of * is every node. "
                          "After the slot, s makes it shared and /31 puts it in a slotframe of 31",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitScheduler::m_cells),
                          MakeStringChecker());
    return tid;
}

ExplicitScheduler::Entry
ExplicitScheduler::Parse(const std::string& text,
                         const Network& network,
                         const std::string& key) const
{
    const auto fields = SplitNames(text);
    const auto marks = Split(text, ','); // a node that is named * or ^ is encoded here
    if (fields.size() < 4)
    {
        throw ConfigError(key, "the cell '", text, "' needs a slot, two nodes and an offset");
    }
    const size_t slash = fields[0].find('/');
    const uint32_t length =
        slash == std::string::npos ? GetLength() : std::stoul(fields[0].substr(slash + 1));
    Cell cell{static_cast<uint32_t>(std::stoul(fields[0])),
              NO_NODE,
              NO_NODE,
              0,
              0,
              marks[1] == "*" || fields[0].find('s') != std::string::npos};
    if (marks[1] != "*")
    {
        cell.sender = network.Find(fields[1], key);
        cell.receiver =
            marks[2] == "^" ? network.parents[cell.sender] : network.Find(fields[2], key);
        if (cell.receiver == NO_NODE)
        {
            throw ConfigError(key,
                              "node ",
                              fields[1],
                              " is the gateway and has no parent; give a child as dst");
        }
        if (network.parents[cell.sender] != cell.receiver &&
            network.parents[cell.receiver] != cell.sender)
        {
            throw ConfigError(key,
                              "cell ",
                              fields[1],
                              " -> ",
                              fields[2],
                              " is no link of the tree: ",
                              network.IsGateway(cell.sender)
                                  ? Concat("the parent of node ", fields[2], " is not the gateway")
                                  : Concat("the parent of node ",
                                           fields[1],
                                           " is node ",
                                           network.names[network.parents[cell.sender]]));
        }
    }
    if (cell.slot >= length)
    {
        throw ConfigError(key,
                          Describe(cell, network),
                          " lies outside the slotframe's slots 0 to ",
                          length - 1);
    }
    if (cell.isShared && fields.size() > 4)
    {
        throw ConfigError(key,
                          Describe(cell, network),
                          " is shared, so no link can choose its channel; give it one offset");
    }
    const uint32_t offsetCount = GetHopping().GetOffsetCount();
    for (size_t field = 3; field < fields.size(); ++field)
    {
        const auto offset = std::stoul(fields[field]);
        if (offset >= offsetCount)
        {
            throw ConfigError(key,
                              Describe(cell, network),
                              " has offset ",
                              offset,
                              "; the hopping sequence allows 0 to ",
                              offsetCount - 1);
        }
        cell.offsets |= 1U << offset;
    }
    cell.firstOffset = std::stoul(fields[3]);
    return {cell, length, key};
}

std::vector<ExplicitScheduler::Entry>
ExplicitScheduler::ParseAll(const Network& network) const
{
    std::vector<Entry> entries;
    for (const std::string& text : Split(m_cells, ';'))
    {
        entries.push_back(Parse(text, network, Concat("schedule.cells.", entries.size())));
    }
    return entries;
}

void
ExplicitScheduler::Fill(CellGrid& grid, const Network& network, const std::vector<uint32_t>&) const
{
    Place(grid, ParseAll(network), GetLength(), network);
}

void
ExplicitScheduler::Place(CellGrid& grid,
                         const std::vector<Entry>& entries,
                         uint32_t length,
                         const Network& network)
{
    const std::vector<Cell>& placed = grid.GetCells();
    for (const auto& [cell, itsLength, key] : entries)
    {
        if (cell.isShared || itsLength != length)
        {
            continue;
        }
        for (uint32_t end : {cell.sender, cell.receiver})
        {
            if (const auto other = grid.FindCell(cell.slot, end))
            {
                throw ConfigError(key,
                                  "node ",
                                  network.names[end],
                                  " has one radio but is in both ",
                                  Describe(placed[*other], network),
                                  " and ",
                                  Describe(cell, network));
            }
        }
        for (uint32_t rival : grid.FindRivals(cell))
        {
            if (const OffsetSet shared = placed[rival].offsets & cell.offsets)
            {
                throw ConfigError(key,
                                  Describe(cell, network),
                                  " and ",
                                  Describe(placed[rival], network),
                                  " interfere and share offset ",
                                  std::countr_zero(shared));
            }
        }
        grid.Add(cell);
    }
}

void
ExplicitScheduler::Complete(Slotframe& slotframe,
                            const Network& network,
                            const Adjacency& reach) const
{
    constexpr size_t MOST_SLOTFRAMES = 16;
    const std::vector<Entry> entries = ParseAll(network);
    std::vector<uint32_t> lengths{GetLength()};
    for (const Entry& entry : entries)
    {
        if (std::ranges::count(lengths, entry.length) == 0)
        {
            lengths.push_back(entry.length);
        }
        if (lengths.size() > MOST_SLOTFRAMES)
        {
            throw ConfigError(entry.key, "more than the limit of ", MOST_SLOTFRAMES, " slotframes");
        }
    }
    for (uint32_t length : lengths)
    {
        Slotframe* each = &slotframe;
        if (length != GetLength())
        {
            CellGrid grid(reach);
            Place(grid, entries, length, network);
            const auto next =
                Create<Slotframe>(length, slotframe.hopping, grid.GetCells(), network.GetSize());
            next->KeepUplinks(network.parents);
            slotframe.further.emplace_back(each = PeekPointer(next));
        }
        for (const Entry& entry : entries)
        {
            if (entry.cell.isShared && entry.length == length)
            {
                each->cells.push_back(entry.cell);
            }
        }
        std::ranges::stable_sort(each->cells, {}, [](const Cell& cell) {
            return std::pair(cell.slot, cell.sender);
        });
    }

    const std::vector<bool> hasCell = slotframe.FindServed(network.parents, true);
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
    {
        if (!hasCell[node])
        {
            throw ConfigError("schedule.cells",
                              "node ",
                              network.names[node],
                              " is stranded: it has no cell to its parent, node ",
                              network.names[network.parents[node]]);
        }
    }
}

} // namespace ns3::tsch
