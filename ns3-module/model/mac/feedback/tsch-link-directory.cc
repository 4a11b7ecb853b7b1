// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-link-directory.h"

namespace ns3::tsch
{

namespace detail
{

LinkDirectory::LinkDirectory(Maker make)
    : m_make(std::move(make))
{
}

[[gnu::noinline]] LinkDirectory::Link&
LinkDirectory::Get(uint16_t sender, uint16_t receiver)
{
    Link& link = m_links[{receiver, sender}];
    if (!link.selector)
    {
        link.selector = m_make(sender, receiver);
    }
    return link;
}

void
LinkDirectory::Renew(uint16_t receiver)
{
    for (auto link = m_links.lower_bound({receiver, 0});
         link != m_links.end() && link->first.first == receiver;
         ++link)
    {
        link->second.selector->Forget();
        link->second.selector = m_make(link->first.second, receiver);
        if (link->second.ideal)
        {
            link->second.ideal->SetSelector(link->second.selector);
        }
    }
}

} // namespace detail

} // namespace ns3::tsch
