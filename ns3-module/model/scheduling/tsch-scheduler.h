// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SCHEDULER_H
#define TSCH_SCHEDULER_H

#include "ns3/object.h"
#include "ns3/tsch-cell-grid.h"
#include "ns3/tsch-scheduling-function.h"

namespace ns3::tsch
{

/// A scheduling function that plans the cells of a whole tree before the run.
class Scheduler : public SchedulingFunction
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /**
     * @param network the tree
     * @param reach for each node, the nodes that its signal can disturb
     * @param sources the nodes that make traffic
     * @return a slotframe free of conflicts; throws a ConfigError if there is none
     */
    Ptr<Slotframe> Build(const Network& network,
                         const Adjacency& reach,
                         const std::vector<uint32_t>& sources) const;

    /// The same with cells down the tree too, towards the nodes that get traffic. A node that is
    /// listed several times counts as so many.
    Ptr<Slotframe> Build(const Network& network,
                         const Adjacency& reach,
                         const std::vector<uint32_t>& sources,
                         const std::vector<uint32_t>& sinks) const;

    HoppingSequence GetHopping() const override;

    /// @return the slotframe's length in slots, which bounds a node's links
    uint32_t GetLength() const;

  protected:
    /// Places the dedicated cells, and those towards grid.GetSinks() too.
    virtual void Fill(CellGrid& grid,
                      const Network& network,
                      const std::vector<uint32_t>& sources) const = 0;

    /// Adds what a grid cannot hold: shared cells and further slotframes.
    virtual void Complete(Slotframe& slotframe,
                          const Network& network,
                          const Adjacency& reach) const;

  private:
    uint32_t m_length;    ///< in slots
    NumberList m_hopping; ///< channel numbers
};

} // namespace ns3::tsch

#endif // TSCH_SCHEDULER_H
