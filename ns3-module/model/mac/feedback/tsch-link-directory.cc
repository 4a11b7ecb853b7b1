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
        if (link->first.second != NO_ADDRESS)
        {
            Renew(link->second, link->first.second, receiver);
        }
    }
}

void
LinkDirectory::RenewCommon()
{
    if (const auto common = m_links.find({ANY_GATEWAY, NO_ADDRESS}); common != m_links.end())
    {
        Renew(common->second, NO_ADDRESS, ANY_GATEWAY);
    }
}

void
LinkDirectory::Renew(Link& link, uint16_t sender, uint16_t receiver)
{
    link.selector->Forget();
    link.selector = m_make(sender, receiver);
    if (link.ideal)
    {
        link.ideal->SetSelector(link.selector);
    }
}

} // namespace detail

} // namespace ns3::tsch
