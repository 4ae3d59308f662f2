<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="tiles" tilewidth="16" tileheight="16" tilecount="48" columns="8">
 <image source="../art/tiles.png" width="128" height="96"/>
 <tile id="0" type="Ground"/>
 <tile id="1" type="Ground"/>
 <tile id="2" type="Ground"/>
 <tile id="3" type="Ground"/>
 <tile id="4" type="Ground"/>
 <tile id="5" type="Ground"/>
 <tile id="6" type="Ground"/>
 <tile id="7" type="Ground"/>
 <tile id="8" type="Ground"/>
 <tile id="9" type="Ground"/>
 <tile id="10" type="Ground"/>
 <tile id="11" type="Ground"/>
 <tile id="12" type="Ground"/>
 <tile id="13" type="Ground"/>
 <tile id="14" type="Ground"/>
 <tile id="15" type="Ground"/>
 <tile id="16" type="Ground"/>
 <tile id="17" type="Ground"/>
 <tile id="18" type="Ground"/>
 <tile id="19" type="Ground"/>
 <tile id="20" type="Ground"/>
 <tile id="21" type="Ground"/>
 <tile id="22" type="Ground"/>
 <tile id="23" type="Ground"/>
 <tile id="24" type="Ground"/>
 <tile id="25" type="Ground"/>
 <tile id="26" type="Ground"/>
 <tile id="27" type="Ground"/>
 <tile id="28" type="Ground"/>
 <tile id="29" type="Ground"/>
 <tile id="30" type="Ground"/>
 <tile id="31" type="Ground"/>
 <tile id="32" type="Plank"/>
 <tile id="33" type="Hazard"/>
 <tile id="40" type="Hazard">
  <animation>
   <frame tileid="40" duration="400"/>
   <frame tileid="41" duration="400"/>
  </animation>
 </tile>
 <tile id="42" type="Hazard"/>
 <tile id="43">
  <animation>
   <frame tileid="43" duration="150"/>
   <frame tileid="44" duration="150"/>
  </animation>
 </tile>
</tileset>
