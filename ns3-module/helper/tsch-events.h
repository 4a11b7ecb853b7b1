// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_EVENTS_H
#define TSCH_EVENTS_H

#include "ns3/tsch-installation.h"

namespace ns3::tsch
{

namespace detail
{

/// Nodes that fail and restart, and links that change, at set times.
class Events
{
  public:
    /**
     * Throws a ConfigError for an event that can have no effect.
     * @param text seconds,fail,node or seconds,restart,node or seconds,link,a,b,pdr with ; between
     * them. A second pdr is for the way back
     * @param slots the length of the whole run
     */
    Events(const std::string& text, const Plan& plan, const Medium& medium, uint64_t slots);

    /// Has each happen before the first slot that starts at or after its time.
    void Schedule(const Installation& installation) const;

    /// @return what may surprise a user
    std::vector<std::string> GetWarnings(const Plan& plan) const;

  private:
    /// One of them.
    struct Event
    {
        uint64_t asn;            ///< which it precedes
        std::string key;         ///< for errors
        std::string action;      ///< fail, restart or link
        uint32_t node;           ///< or one end of the link
        uint32_t other{NO_NODE}; ///< its other end
        double pdr{1};           ///< of the link from then on
        double pdrBack{1};       ///< from its other end
    };

    void CheckEffects(const Plan& plan, const Medium& medium) const;

    std::vector<Event> m_events; ///< by time
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_EVENTS_H
